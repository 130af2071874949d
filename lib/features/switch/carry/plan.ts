// Decides what moving the uncommitted work to another commit takes, or throws the reason against it.
import type { Session } from "../../../config/session.ts";
import { collidingPaths, filesInTheWay } from "../../../git/checkout.ts";
import { lookerIn, readFileVersions, underOneName } from "../../../git/file_versions.ts";
import { readIndex } from "../../../git/index_entries.ts";
import { inspectWorktree } from "../../../git/inspect.ts";
import { readTree, type Tree } from "../../../git/objects.ts";
import { assertIdle } from "../../../git/registration.ts";
import type { ScratchStore } from "../../../git/scratch.ts";
import { conflictedPaths, GITLINK_MODE, pathsOf, thoroughStatus } from "../../../git/status.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { join } from "../../../system/path.ts";
import { anySpellingOf, foldingIn } from "../../../system/spelling.ts";
import { someOf } from "../../../system/text.ts";
import { assertPresent, requireCurrent } from "../../../worktrees/names.ts";
import { refusal } from "../../../worktrees/refusal.ts";
import { transplant, type Work } from "./transplant.ts";

export interface Carry {
  source: Worktree;
  /** The work as it is in the source. */
  taken: Work[];
  /** The same work, as it will be in the destination. */
  placed: Work[];
  /** The commits of the source and of the destination. */
  trees: [Tree, Tree];
  /** Submodules and nested repositories, which do not move. */
  staying: string[];
}

/** The files on disk that writing `paths` would destroy, apart from those `spared`. */
function blockers(root: string, paths: readonly string[], spared: (path: string) => boolean): string[] {
  return filesInTheWay(root, paths.map((path) => ({ path, status: "A" }))).filter((path) => !spared(path));
}

async function assertRoomIn({ repo }: Session, worktree: Worktree, tree: Tree, paths: string[]): Promise<void> {
  assertIdle(repo, worktree);
  const { changes, hidden } = await inspectWorktree(repo, worktree);
  const fold = foldingIn(worktree.path);
  const isReplaced = anySpellingOf(paths.filter((path) => tree.has(path)), fold);
  const occupied = [
    ...collidingPaths([...pathsOf(changes), ...Object.values(hidden).flat()], paths, fold),
    ...blockers(worktree.path, paths, (path) => tree.has(path) || isReplaced(path)),
  ];
  if (occupied.length === 0) return;
  throw refusal(
    "carry the work",
    `${nameOf(worktree)} has its own work in: ${someOf([...new Set(occupied)])}`,
    "Commit that first.",
  );
}

/** `onto` is the destination's commit, and `existing` its worktree if there is one yet. */
export async function planCarry(
  session: Session,
  scratch: ScratchStore,
  onto: string | undefined,
  existing?: Worktree,
): Promise<Carry> {
  const { repo } = session;
  const source = requireCurrent(session);
  assertPresent(session, source);
  assertIdle(repo, source);
  const git = repo.git.at(source.path);
  const { changes } = await thoroughStatus(git);
  const conflicted = conflictedPaths(changes);
  if (conflicted.length > 0) {
    throw refusal("carry the work", `there are conflicts in: ${someOf(conflicted)}`, "Resolve them first.");
  }
  const changed = pathsOf(changes);
  const [index, seen, from, to] = await Promise.all([
    readIndex(git, changed),
    readFileVersions(git, source.path, changed),
    readTree(git, source.head),
    readTree(git, onto),
  ]);
  const files = underOneName(source.path, seen, (path) => index.has(path));
  const all = changed.map((path): Work => ({ path, index: index.get(path), file: files.get(path) }));
  const look = lookerIn(source.path);
  const stays = ({ path, index }: Work): boolean =>
    look(`${path}/.git`) !== undefined ||
    [from.get(path), ...index?.entries ?? []].some((each) => each?.mode === GITLINK_MODE);
  const states = all.filter((state) => !stays(state));
  const paths = states.map(({ path }) => path);
  const isCarried = anySpellingOf(paths, foldingIn(source.path));
  const buried = blockers(source.path, paths.filter((path) => from.has(path)), isCarried);
  if (buried.length > 0) {
    throw refusal(
      "carry the work",
      `putting tracked files back would overwrite: ${someOf(buried)}`,
      "Move that away first.",
    );
  }
  const { placed, clashes } = await transplant(git.withEnv(scratch.env()), states, from, to);
  if (clashes.length > 0) {
    throw refusal(
      "carry the work",
      `it conflicts with the destination's commit in: ${someOf(clashes)}`,
      "Start from here instead, with `--base @`.",
    );
  }
  if (existing) await assertRoomIn(session, existing, to, paths);
  // A nested worktree is not this one's work.
  const staying = all.filter(stays).map(({ path }) => path).filter((path) => !repo.worktreeAt(join(source.path, path)));
  return { source, taken: states, placed, trees: [from, to], staying };
}
