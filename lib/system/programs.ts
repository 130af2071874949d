import type { Env } from "./environment.ts";
import { isAbsolute, isWindows, join } from "./path.ts";

/** The folders of PATH. Relative ones are left out: a cloned repository could fill them. */
export function searchPath(env: Env): string[] {
  return (env.PATH ?? env.Path ?? "").split(isWindows ? ";" : ":").filter(isAbsolute);
}

export function isExecutable(path: string): boolean {
  try {
    const { isFile, mode } = Deno.statSync(path);
    return isFile && (isWindows || ((mode ?? 0) & 0o111) !== 0);
  } catch (error) {
    // Windows lets a Store app's command be run, but not looked at.
    return isWindows && String(error).includes("(os error 1920)");
  }
}

/** Windows Terminal's command has the same name, and this wt is never an .exe. */
function isWindowsTerminal(path: string): boolean {
  return isWindows && /[/\\]wt\.exe$/i.test(path);
}

export function findProgram(name: string, env: Env): string | undefined {
  const names = isWindows ? [`${name}.exe`, `${name}.cmd`] : [name];
  return searchPath(env).flatMap((folder) => names.map((file) => join(folder, file)))
    .find((path) => !isWindowsTerminal(path) && isExecutable(path));
}

/** Windows Terminal's `wt`, and whether PATH leads to it before this one. */
export function findWindowsTerminal(env: Env): { path: string; comesFirst: boolean } | undefined {
  const commands = (isWindows ? searchPath(env) : [])
    .flatMap((folder) => [join(folder, "wt.exe"), join(folder, "wt.cmd")]).filter(isExecutable);
  const path = commands.find(isWindowsTerminal);
  return path === undefined ? undefined : { path, comesFirst: path === commands[0] };
}
