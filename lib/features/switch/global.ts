// Which repository a name given with `--global` leads to.
import { expandHome } from "../../config/paths.ts";
import type { Session } from "../../config/session.ts";
import { primaryWorktree } from "../../git/default_branch.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { realPath } from "../../system/files.ts";
import { resolve } from "../../system/path.ts";
import { didYouMean, someOf } from "../../system/text.ts";
import { containsPart, isBranch, shortNameOf, trimSlash } from "../../worktrees/names.ts";

/** A repository, and the name to switch to in it. */
type Found = [Session, string];

interface Candidate {
  session: Session;
  worktree: Worktree;
}

const SEE_ALL = "See them all with `wt list --global`.";

function labelOf({ session, worktree }: Candidate): string {
  return `${session.name}:${shortNameOf(worktree)}`;
}

function onlyOne(name: string, matches: Candidate[]): Found | undefined {
  if (matches.length < 2) return matches[0] && [matches[0].session, matches[0].worktree.path];
  throw new WtError(`${name} fits several worktrees: ${someOf(matches.map(labelOf), 20)}`, "Name one as it is listed.");
}

async function homeOfRepository(session: Session): Promise<Found> {
  return [session, (await primaryWorktree(session.repo))?.path ?? "^"];
}

/** In order: `repository:name`, a branch here, a worktree's branch or path anywhere, a repository, and a part of a name. */
export async function findEverywhere(sessions: Session[], written: string, create: boolean): Promise<Found> {
  const name = trimSlash(written);
  const named = sessions.find((session) => name.startsWith(`${session.name}:`));
  if (named) {
    const rest = name.slice(`${named.name}:`.length);
    return rest === "" && !create ? homeOfRepository(named) : [named, rest];
  }
  const here = sessions.find(({ current }) => current);
  const repositories = sessions.flatMap((session) => session.name ?? []);
  const unknown = /^(?!pr:|mr:|https?:)([^/:][^:]*):/.exec(name)?.[1];
  if (unknown) {
    throw new WtError(`There is no repository named ${unknown}`, didYouMean(unknown, repositories) + SEE_ALL);
  }
  if (create || /^([@^-]?$|pr:|mr:|https?:)/.test(name)) {
    if (here) return [here, written];
    throw new UsageError("The name does not say which repository is meant", "Write it as `<repository>:<name>`.");
  }
  if (here?.repo.worktreeOf(name)) return [here, name];
  const all = sessions.flatMap((session) => session.repo.worktrees.map((worktree) => ({ session, worktree })));
  const { cwd = "/", env = {} } = sessions[0]?.config.inputs ?? {};
  const path = realPath(resolve(cwd, expandHome(name, env)));
  const exact = onlyOne(name, all.filter(({ session, worktree }) => session.repo.worktreeOf(name) === worktree)) ??
    onlyOne(name, all.filter(({ worktree }) => worktree.path === path));
  if (exact) return exact;
  const repository = sessions.find((session) => session.name === name);
  if (repository) return homeOfRepository(repository);
  if (here && await isBranch(here, name)) return [here, name];
  const matches = all.filter(({ worktree }) => containsPart(shortNameOf(worktree), name));
  const [found, [match]] = [onlyOne(name, matches), matches];
  if (found && match) {
    match.session.host.report({ kind: "info", message: `Taking ${name} to mean ${labelOf(match)}` });
    return found;
  }
  const known = [...repositories, ...all.map(({ worktree }) => shortNameOf(worktree))];
  throw new WtError(`No repository has a worktree named ${name}`, didYouMean(name, known) + SEE_ALL);
}
