import { NO_AGENT_VARIABLE } from "../../agents/programs.ts";
import type { Config } from "../../config/config.ts";
import type { Session } from "../../config/session.ts";
import { connect } from "../../forge/connect.ts";
import { isKnown, locateForge, unsupportedForge } from "../../forge/locate.ts";
import { PROVIDERS } from "../../forge/providers.ts";
import { gitDirOf } from "../../git/discover.ts";
import { Git } from "../../git/git.ts";
import { nameOf } from "../../git/worktrees.ts";
import { expectedFailure } from "../../system/errors.ts";
import type { Host } from "../../system/host.ts";
import { isWindows } from "../../system/path.ts";
import { runBounded } from "../../system/process.ts";
import { findWindowsTerminal } from "../../system/programs.ts";
import { plural, someOf } from "../../system/text.ts";
import { requireSh } from "../../system/windows/programs.ts";
import { checkPlugins } from "./plugins.ts";
import { adviceOnCompat } from "./worktrunk.ts";

export interface Check {
  name: string;
  ok: boolean;
  /** What was found and, after a failure, the remedy. */
  detail: string;
}

type Verdict = [ok: boolean, detail: string];

const OLDEST_GIT = [2, 39] as const;
const MODEL_TIMEOUT_MS = 60_000;

async function checkGit({ inputs }: Config, host: Host): Promise<Verdict> {
  const version = await new Git(inputs.cwd, inputs.env, host).text(["--version"]);
  const [major = 0, minor = 0] = version.match(/\d+/g)?.map(Number) ?? [];
  const ok = (major - OLDEST_GIT[0] || minor - OLDEST_GIT[1]) >= 0;
  return [ok, ok ? version : `${version} is too old. Install git ${OLDEST_GIT.join(".")} or later.`];
}

function checkConfig(config: Config): Verdict {
  const [errors, warnings] = [config.problems("error"), config.problems("warning")];
  if (errors.length > 0) return [false, [...errors, "Mend that; until then wt changes nothing."].join("\n")];
  return [true, ["No errors", ...warnings].join("\n")];
}

async function checkForge(session: Session): Promise<Verdict | undefined> {
  const { forge } = await locateForge(session);
  if (!forge) return undefined;
  if (!isKnown(forge)) {
    const { message, hint } = unsupportedForge(forge);
    return [true, `${message}, so there are no pull requests or CI status\n${hint}`];
  }
  const asked = `Pull requests and CI status come from ${forge.url} (${forge.provider})`;
  const { client, connection } = await connect(session, forge);
  try {
    await client.checkSignIn(connection);
    return [true, `${asked}\n${PROVIDERS[forge.provider].tool} is signed in to ${forge.host}`];
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    return [false, [asked, message, hint].filter(Boolean).join("\n")];
  }
}

async function checkModel(config: Config, host: Host): Promise<Verdict | undefined> {
  const script = config.get("commit.generation.command")?.trim();
  if (!script) return undefined;
  const result = await runBounded("sh", ["-c", script], {
    cwd: config.inputs.cwd,
    env: { ...config.inputs.env, [NO_AGENT_VARIABLE]: "1" },
    input: "Write a one-line commit message for a change that adds a README file.\n",
    signal: host.signal,
    timeoutMs: MODEL_TIMEOUT_MS,
  });
  const answer = result?.stdout.trim().split("\n")[0];
  if (result?.code === 0 && answer) return [true, `It answered: ${answer}`];
  const fault = !result ? "timed out" : result.code === 0 ? "printed nothing" : `exited with ${result.code}`;
  const lines = [`\`${script}\` ${fault}`, result?.stderr.trim(), "Mend commit.generation.command."];
  return [false, lines.filter(Boolean).join("\n")];
}

function checkWorktrees({ repo }: Session): Verdict {
  // A locked worktree may be on a disk that is not mounted.
  const lost = repo.worktrees.filter((worktree) =>
    worktree.locked === undefined && gitDirOf(worktree.path) !== repo.gitDirFor(worktree)
  );
  if (lost.length === 0) return [true, `${plural(repo.worktrees.length, "worktree")}, where git expects`];
  return [
    false,
    `Moved or deleted by hand: ${someOf(lost.map(nameOf))}\n` +
    "Run `git worktree repair <new path>` for one that moved, and `wt remove <name>` for one that is gone.",
  ];
}

function checkWindows({ inputs: { env } }: Config): Verdict {
  const [sh, terminal] = [`Hooks and aliases run in ${requireSh(env)}`, findWindowsTerminal(env)];
  if (!terminal?.comesFirst) return [true, sh];
  return [
    true,
    `${sh}\nOutside the function, as in a hook or an agent, \`wt\` starts Windows Terminal (${terminal.path}).\n` +
    "Put this wt's folder before it on PATH, or install this one as git-wt too.",
  ];
}

function checkWorktrunk(config: Config, session: Session | undefined, host: Host): Verdict | undefined {
  const advice = adviceOnCompat(config, session?.repo, host);
  return advice === undefined ? undefined : [true, advice];
}

/** Everything that the doctor checks apart from the shells. A check that does not apply is left out. */
export async function runChecks(config: Config, session: Session | undefined, host: Host): Promise<Check[]> {
  const checks: Record<string, () => Promise<Verdict | undefined> | Verdict | undefined> = {
    git: () => checkGit(config, host),
    windows: () => isWindows ? checkWindows(config) : undefined,
    config: () => checkConfig(config),
    forge: () => session && checkForge(session),
    llm: () => checkModel(config, host),
    worktrees: () => session && checkWorktrees(session),
    agents: () => checkPlugins(config, host),
    worktrunk: () => checkWorktrunk(config, session, host),
  };
  const results = await Promise.all(
    Object.entries(checks).map(async ([name, check]): Promise<Check[]> => {
      const verdict = await Promise.resolve().then(check).catch((error): Verdict => {
        const { message, hint = "" } = expectedFailure(error);
        return [false, `${message}\n${hint}`.trim()];
      });
      return verdict ? [{ name, ok: verdict[0], detail: verdict[1] }] : [];
    }),
  );
  return results.flat();
}
