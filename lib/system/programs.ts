import { isAbsolute, isWindows, join } from "./path.ts";
import type { Env } from "./process.ts";

/** The folders of PATH. Relative ones are left out: a cloned repository could fill them. */
export function searchPath(env: Env): string[] {
  return (env.PATH ?? env.Path ?? "").split(isWindows ? ";" : ":").filter(isAbsolute);
}

export function isExecutable(path: string): boolean {
  try {
    const { isFile, mode } = Deno.statSync(path);
    return isFile && (isWindows || ((mode ?? 0) & 0o111) !== 0);
  } catch {
    return false;
  }
}

export function findProgram(name: string, env: Env): string | undefined {
  const names = isWindows ? [`${name}.exe`, `${name}.cmd`] : [name];
  return searchPath(env).flatMap((folder) => names.map((file) => join(folder, file))).find(isExecutable);
}
