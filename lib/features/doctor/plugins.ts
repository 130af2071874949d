import type { Config } from "../../config/config.ts";
import { expectedFailure } from "../../system/errors.ts";
import { readText } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { join } from "../../system/path.ts";
import { findProgram } from "../../system/programs.ts";
import { INSTALLERS } from "../config/plugins/installers.ts";
import { hasPlugin, isWired, type PluginName, settingsFolder, WIRINGS } from "../config/plugins/wired.ts";

type Verdict = [ok: boolean, detail: string];

/** Codex notes each trusted hook in its config, under the path of the hook's file. */
function codexTrusts(folder: string): boolean {
  return readText(join(folder, "config.toml"))?.includes(`${WIRINGS.codex.file}:stop:`) ?? false;
}

/** Settings that install would refuse were wired by other means, which wt cannot judge. */
function isOutdated(program: PluginName, folder: string, host: Host): boolean {
  try {
    return INSTALLERS[program].planInstall(folder, host).length > 0;
  } catch (error) {
    expectedFailure(error);
    return false;
  }
}

/** A plugin is optional, so only one that is installed and cannot work is a failure. */
function checkPlugin(program: PluginName, { inputs: { env, cwd } }: Config, host: Host): Verdict {
  const install = `\`wt config plugins ${program} install\``;
  if (!isWired(program, env, cwd)) return [true, `${program} has no plugin. To see its state, run ${install}.`];
  if (!findProgram("wt", env)) return [false, `${program}'s plugin runs wt, which is not on PATH. Add it to PATH.`];
  const folder = settingsFolder(program, env, cwd);
  if (program === "codex" && !codexTrusts(folder)) {
    return [false, "codex has not been told to trust wt's hooks. Start it, and trust them when it asks."];
  }
  const isBehind = isOutdated(program, folder, host);
  return [true, isBehind ? `${program}'s plugin is out of date. Run ${install}.` : `${program} has the plugin`];
}

/** For the agents that are on PATH. */
export function checkPlugins(config: Config, host: Host): Verdict | undefined {
  const verdicts = Object.keys(WIRINGS).filter(hasPlugin).filter((program) => findProgram(program, config.inputs.env))
    .map((program) => checkPlugin(program, config, host));
  if (verdicts.length === 0) return undefined;
  return [verdicts.every(([ok]) => ok), verdicts.map(([, detail]) => detail).join("\n")];
}
