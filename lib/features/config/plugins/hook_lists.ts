// Codex and Gemini CLI take lists of hooks, by event, in a JSON file that also holds the user's own.
import type { Host } from "../../../system/host.ts";
import { isWindows, join } from "../../../system/path.ts";
import { isRecord } from "../../../system/text.ts";
import { Settings } from "./settings.ts";
import { MEANINGS } from "./signals.ts";
import { type Installer, settingsStep, type Step, withdrawal } from "./steps.ts";
import { WIRINGS } from "./wired.ts";

const HOOKS = "hooks";

/** `limit` is how long a hook may take, in the program's own unit. */
export function hookListInstaller(program: "codex" | "gemini", limit: number): Installer {
  const { file, sign } = WIRINGS[program];
  const ours = {
    type: "command",
    // On Windows they run it in PowerShell or cmd.exe.
    command: `wt config plugins ${program} hook${isWindows ? "" : " >/dev/null 2>&1 || true"}`,
    timeout: limit,
  };
  const isOurs = (hook: unknown): boolean => isRecord(hook) && sign.test(String(hook.command));
  const hooksIn = (group: unknown): unknown[] => isRecord(group) && Array.isArray(group.hooks) ? group.hooks : [];

  function planInstall(place: string, host: Host): Step[] {
    const settings = new Settings(join(place, file));
    const missing = Object.keys(MEANINGS[program])
      .filter((event) => !settings.list(HOOKS, event).flatMap(hooksIn).some(isOurs));
    // Ours go last, because Codex remembers by its position that a hook is trusted.
    for (const event of missing) settings.set(HOOKS, event, [...settings.list(HOOKS, event), { hooks: [ours] }]);
    const description = `Add hooks for ${missing.join(", ")} to ${host.showPath(settings.path)}`;
    return missing.length > 0 ? [settingsStep(settings, description)] : [];
  }

  function withoutOurs(group: unknown): unknown[] {
    if (!isRecord(group) || !hooksIn(group).some(isOurs)) return [group];
    const hooks = hooksIn(group).filter((hook) => !isOurs(hook));
    return hooks.length > 0 ? [{ ...group, hooks }] : [];
  }

  function planUninstall(place: string, host: Host): Step[] {
    const settings = new Settings(join(place, file));
    const wired = Object.entries(settings.section(HOOKS) ?? {})
      .filter(([, groups]) => Array.isArray(groups) && groups.flatMap(hooksIn).some(isOurs));
    if (wired.length === 0) return [];
    for (const [event] of wired) {
      const rest = settings.list(HOOKS, event).flatMap(withoutOurs);
      if (rest.length > 0) settings.set(HOOKS, event, rest);
      else settings.unset(HOOKS, event);
    }
    settings.dropIfEmpty(HOOKS);
    return [withdrawal(settings, "wt's hooks", true, host)];
  }

  return { planInstall, planUninstall };
}
