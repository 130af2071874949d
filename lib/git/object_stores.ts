// Where git keeps its objects, which the user's environment may change.
import { isAbsolute, isWindows, join, resolve } from "../system/path.ts";
import { type Env, withoutVariables } from "../system/process.ts";

const OWN = "GIT_OBJECT_DIRECTORY";
const BORROWED = "GIT_ALTERNATE_OBJECT_DIRECTORIES";
const SEPARATOR = isWindows ? ";" : ":";

/** The folder that git writes a repository's objects to. */
export function objectDirectory({ env, commonDir }: { env: Env; commonDir: string }): string {
  return env[OWN] || join(commonDir, "objects");
}

/** For calls about another repository, such as a submodule. */
export function withoutObjectStores(env: Env): Env {
  return withoutVariables(env, [OWN, BORROWED]);
}

/** An entry of the list of borrowed stores. Only a quoted one may hold the separator. */
function asEntry(path: string): string {
  return path.includes(SEPARATOR) ? `"${path.replace(/["\\]/g, "\\$&")}"` : path;
}

/** Makes the stores' paths absolute, since wt starts git in many directories. */
export function anchorObjectStores(env: Env, cwd?: string): Env {
  const [own, borrowed] = [env[OWN], env[BORROWED]];
  if (!own && !borrowed) return env;
  const anchor = (path: string): string => isAbsolute(path) ? path : resolve(cwd ?? Deno.cwd(), path);
  const entries = borrowed?.match(new RegExp(`"(?:\\\\.|[^"\\\\])*"|[^${SEPARATOR}]+`, "g"))
    ?.map((entry) => entry.startsWith('"') ? entry : asEntry(anchor(entry)));
  return { ...env, ...own ? { [OWN]: anchor(own) } : {}, ...entries ? { [BORROWED]: entries.join(SEPARATOR) } : {} };
}

/** Adds variables. A call that is given stores of its own can still read those that it had. */
export function overlay(env: Env, more: Env): Env {
  if (!more[OWN] && !more[BORROWED]) return { ...env, ...more };
  const replaced = more[OWN] && env[OWN] && asEntry(env[OWN]);
  const borrowed = [more[BORROWED], replaced, env[BORROWED]].filter(Boolean).join(SEPARATOR);
  return { ...env, ...more, ...borrowed ? { [BORROWED]: borrowed } : {} };
}
