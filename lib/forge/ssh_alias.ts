import type { Repo } from "../git/repository.ts";
import { runBounded } from "../system/process.ts";
import { findProgram } from "../system/programs.ts";

const TIMEOUT_MS = 3000;
/** These serve SSH on port 443, and no API. */
const SSH_ONLY = /^(?:ssh\.(?=github\.com$)|altssh\.(?=gitlab\.com$))/;

/** The web host behind the host of an SSH remote. `ssh -G` reads the user's configuration, and does not connect. */
export async function hostBehind({ env, path: cwd }: Repo, alias: string): Promise<string> {
  if (alias === "github.com" || alias === "gitlab.com") return alias;
  const result = !alias.startsWith("-") && findProgram("ssh", env)
    ? await runBounded("ssh", ["-G", alias], { cwd, env, timeoutMs: TIMEOUT_MS })
    : undefined;
  const host = /^hostname (\S+)$/m.exec(result?.stdout ?? "")?.[1]?.toLowerCase() ?? alias;
  // An alias that is defined in a file which only `core.sshCommand` names still tells its host.
  return /^(github\.com|gitlab\.com)[-_][^.]*$/.exec(host)?.[1] ?? host.replace(SSH_ONLY, "");
}
