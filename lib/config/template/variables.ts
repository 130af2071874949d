import { varsOf } from "../../git/branch_state.ts";
import { findDefaultBranch, primaryWorktree } from "../../git/default_branch.ts";
import { abbreviate, shortName } from "../../git/refs.ts";
import { primaryRemote, remoteAddress, remoteUrl } from "../../git/remotes.ts";
import type { Repo } from "../../git/repository.ts";
import { basename } from "../../system/path.ts";
import { parseJson } from "../../system/text.ts";
import type { Variables } from "./engine.ts";

/** The worktree or branch that a template is about. It may not exist yet, or any more. */
export interface Subject {
  branch?: string;
  path?: string;
  head?: string;
}

/** A branch's vars, with JSON objects, arrays and numbers parsed, unless parsing would change how a number reads. */
export function parsedVars(repo: Repo, branch: string | undefined): Variables {
  return Object.fromEntries([...varsOf(repo.config, branch)].map(([key, text]) => {
    const value = parseJson(text);
    return [
      key,
      value === undefined || value === null || (typeof value === "number" && String(value) !== text) ? text : value,
    ];
  }));
}

/** With `exact`, git is asked how long `short_commit` is, which is too slow for each row of a list. */
export async function variablesFor(repo: Repo, subject: Subject, exact: boolean = false): Promise<Variables> {
  const [refs, defaultBranch, primary] = await Promise.all([
    repo.refs(),
    findDefaultBranch(repo),
    primaryWorktree(repo),
  ]);
  const remote = primaryRemote(repo.config);
  const address = remoteAddress(repo.config, remote);
  const commit = refs.branch(subject.branch)?.sha ?? subject.head;
  const upstream = refs.upstreamOf(subject.branch);
  return {
    branch: subject.branch,
    worktree_path: subject.path,
    worktree_name: subject.path && basename(subject.path),
    commit,
    short_commit: commit &&
      (exact ? await repo.git.text(["rev-parse", "--short", commit], { pure: true }) : abbreviate(commit)),
    upstream: upstream && shortName(upstream.name),
    repo: repo.name,
    repo_path: repo.path,
    owner: address?.owner,
    remote_repo: address?.name,
    primary_worktree_path: primary?.path,
    default_branch: defaultBranch,
    remote,
    remote_url: remoteUrl(repo.config, remote),
    cwd: subject.path,
    vars: parsedVars(repo, subject.branch),
  };
}
