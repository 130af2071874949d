import { isWindows } from "./path.ts";

export type Env = Readonly<Record<string, string>>;

export interface Invocation {
  program: string;
  args: string[];
  env: Env;
}

/** Windows ignores the case of names, and spells some as `Path` and `ProgramData`. */
const READ_IN_CAPITALS = /^(path|programdata|(local)?appdata|userprofile|home|(wt|worktrunk|git|xdg)_.*)$/i;

/** This process's environment, under the names that wt looks for. */
export function ownEnvironment(): Env {
  const env = Deno.env.toObject();
  if (!isWindows) return env;
  return Object.fromEntries(
    // Names such as `=C:` are cmd.exe's own.
    Object.entries(env).filter(([name]) => /^[^=]/.test(name))
      .map(([name, value]) => [READ_IN_CAPITALS.test(name) ? name.toUpperCase() : name, value]),
  );
}
