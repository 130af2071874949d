import type { Config } from "../../config/config.ts";
import type { Session } from "../../config/session.ts";
import { installedShells, usersShell } from "../../shell/installed.ts";
import { probeShell, type ShellReport } from "../../shell/probe/probe.ts";
import type { Shell } from "../../shell/shells.ts";
import { allFinished } from "../../system/async.ts";
import type { Host } from "../../system/host.ts";
import { fileWithLoader } from "../config/shell/install/traces.ts";
import { type Check, runChecks } from "./checks.ts";

export interface Examination {
  /** The shell that the user is in. */
  shell: Shell | null;
  shells: ShellReport[];
  checks: Check[];
}

const NOT_LOADED = "This call did not come through it, though: open a new terminal.";

/** Asks every installed shell, and runs the other checks meanwhile. */
export async function examine(
  config: Config,
  session: Session | undefined,
  host: Host & { shellFollows: boolean },
  commandName: string = "wt",
): Promise<Examination> {
  const { env } = config.inputs;
  host.report({ kind: "progress", message: "Starting each shell" });
  const probing = allFinished(
    installedShells(env).map((shell) =>
      probeShell(shell, { env, commandName, signal: host.signal, loadedIn: fileWithLoader(shell, env, host) })
    ),
  );
  const checking = runChecks(config, session, host);
  await allFinished([probing, checking]);
  const shell = await usersShell(env) ?? null;
  const shells = (await probing).map((report) =>
    report.shell === shell && report.status === "working" && !env.WORKTRUNK_SHELL && !host.shellFollows
      ? { ...report, detail: `${report.detail} ${NOT_LOADED}` }
      : report
  );
  return { shell, shells, checks: await checking };
}

/** Where the user's own shell is unknown, one that works is enough. */
export function isHealthy({ shell, shells, checks }: Examination): boolean {
  const own = shells.filter((report) => shell === null || report.shell === shell);
  return checks.every(({ ok }) => ok) && own.some(({ status }) => status === "working");
}
