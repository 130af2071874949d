import { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import type { Host, Report } from "../system/host.ts";
import type { Env } from "../system/process.ts";
import { Config } from "./config.ts";
import type { ConfigInputs } from "./paths.ts";
import { pathTemplates } from "./template/path_templates.ts";

/** What one operation works with: a repository, the config that applies there, and the host it reports to. */
export interface Session {
  repo: Repo;
  config: Config;
  host: Host;
  /** The worktree that wt runs in. */
  current?: Worktree;
  /** What the repository goes by among all others, under `--global`. */
  name?: string;
  /** The operations that were found halfway and settled. */
  interrupted?: string[];
  /** The variables by which a `wt` in a hook or an alias moves the user's shell. */
  shell?: Env;
}

export interface SessionInputs extends ConfigInputs {
  /** The deleted directory that the user is really in; `cwd` is then only a way into the repository. */
  deletedCwd?: string;
  shell?: Env;
}

export async function openSession(inputs: SessionInputs, host: Host, opened?: Repo): Promise<Session> {
  const repo = opened ?? await Repo.open(inputs.cwd, inputs.env, host);
  const config = await Config.load(inputs, repo);
  pathTemplates.set(repo, config.get("worktree-path"));
  const around = repo.worktreeAround(inputs.deletedCwd ?? repo.cwd);
  // A removed worktree may have been nested in another, which must not be mistaken for it.
  const current = inputs.deletedCwd === undefined || around?.prunable !== undefined ? around : undefined;
  return { repo, config, host, current, shell: inputs.shell };
}

/** The same session, with the project file of the worktree that is acted on. */
export async function sessionFor(session: Session, worktree: Worktree): Promise<Session> {
  if (worktree.path === session.current?.path) return session;
  const config = await Config.load(session.config.inputs, session.repo, worktree);
  config.assertValid();
  return { ...session, config };
}

/** The same session, whose git calls end and whose reports stop once `signal` is aborted. */
export function cancellable(session: Session, signal: AbortSignal): Session {
  const { repo, host } = session;
  const report = (report: Report): void => signal.aborted ? undefined : host.report(report);
  return {
    ...session,
    repo: Object.create(repo, { git: { value: repo.git.until(signal) } }),
    host: { report, signal, showPath: (path) => host.showPath(path) },
  };
}
