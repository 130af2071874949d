// Decides which paths an offer touches here, and whose uncommitted work that overwrites. Changes nothing.
import type { Session } from "../../config/session.ts";
import { collidingPaths, filesInTheWay } from "../../git/checkout.ts";
import { versionsOnDisk } from "../../git/drafts.ts";
import { lookerIn, underOneName } from "../../git/file_versions.ts";
import { inspectWorktree } from "../../git/inspect.ts";
import { assertIdle } from "../../git/registration.ts";
import { type Change, GITLINK_MODE, pathsOf } from "../../git/status.ts";
import { type Edits, isSame, treeOf, type Version } from "../../git/versions.ts";
import { ancestors } from "../../system/path.ts";
import { anySpellingOf, type Folding, foldingIn } from "../../system/spelling.ts";
import { compareText, someOf } from "../../system/text.ts";
import { refusal } from "../../worktrees/refusal.ts";
import { assertNoConflicts, type Destination, type Offer } from "./sides.ts";

export interface TakePlan {
  /** Sorted. With the deletions that make room, and without what is already as it should be. */
  edits: Edits;
  /** What those paths hold now, ignored files included. */
  found: Map<string, { index: Version; file: Version }>;
  /** The paths where uncommitted work would be lost. */
  overwritten: string[];
}

/** Not even --force writes into or over another repository. */
function assertNoRepositories({ worktree, committed }: Destination, submodules: string[], paths: string[]): void {
  const look = lookerIn(worktree.path);
  const folders = new Set(paths.flatMap((path) => [path, ...ancestors(path)]));
  const repositories = [...folders].filter((path) =>
    submodules.includes(path) || committed.get(path)?.mode === GITLINK_MODE || look(`${path}/.git`)
  );
  if (repositories.length > 0) {
    throw refusal("take", `another repository is in the way: ${someOf(repositories)}`, "Move it away first.");
  }
}

/** A file needs its place free of a folder, and a folder of a file. */
function withRoomMade(
  { worktree, committed }: Destination,
  offered: Edits,
  changes: readonly Change[],
  fold: Folding,
): Edits {
  const arriving = [...treeOf(offered).keys()];
  const known = collidingPaths([...committed.keys(), ...pathsOf(changes)], arriving, fold);
  const isKnown = anySpellingOf(known, fold);
  const onDisk = filesInTheWay(worktree.path, arriving.map((path) => ({ path, status: "A" })));
  const inTheWay = [...known, ...onDisk.filter((path) => !isKnown(path))];
  const edits: Edits = new Map([...inTheWay.map((path): [string, undefined] => [path, undefined]), ...offered]);
  return new Map([...edits].sort(([a], [b]) => compareText(a, b)));
}

export async function planTake({ repo }: Session, here: Destination, offer: Offer): Promise<TakePlan> {
  const { worktree, committed } = here;
  assertIdle(repo, worktree);
  const { changes, submodules } = await inspectWorktree(repo, worktree);
  assertNoConflicts(changes);
  const fold = foldingIn(worktree.path);
  const edits = withRoomMade(here, offer.edits, changes, fold);
  assertNoRepositories(here, submodules, [...edits.keys()]);

  const look = lookerIn(worktree.path);
  const listed = new Set(pathsOf(changes.filter(({ kind }) => kind === "untracked")));
  const present = new Map([...edits].filter(([path]) => look(path)?.isFile || look(path)?.isSymlink));
  const owners = underOneName(worktree.path, present, (path) => here.staged.has(path) || listed.has(path));
  const isOnDisk = (path: string): boolean => owners.has(path);
  const tracked = changes.filter(({ path, kind }) => kind === "tracked" && edits.has(path));
  const indexed: Edits = new Map(tracked.map(({ path, index: [entry] }) => [path, entry]));
  // From the disk, as no status lists the ignored ones.
  const untracked = [...edits.keys()].filter((path) => !committed.has(path) && !indexed.has(path) && isOnDisk(path))
    .map((path): Change => ({ path, kind: "untracked", staged: ".", unstaged: ".", index: [] }));
  const dirty = new Set(pathsOf([...tracked, ...untracked]));
  const files = [...dirty].filter(isOnDisk);
  const onDisk = await versionsOnDisk(here.git, treeOf(indexed, files), files);

  const overwritten: string[] = [];
  const found: TakePlan["found"] = new Map();
  for (const [path, wanted] of edits) {
    const head = committed.get(path);
    const [index, file] = dirty.has(path) ? [indexed.get(path), onDisk.get(path)] : [head, head];
    found.set(path, { index, file });
    if (isSame(index, wanted) && isSame(file, wanted)) edits.delete(path);
    const builtOn = offer.keepsStaged.has(path) && isSame(index, here.staged.get(path));
    const losesStaged = !builtOn && !isSame(index, head) && !isSame(index, wanted);
    if (losesStaged || (!isSame(file, index) && !isSame(file, wanted))) overwritten.push(path);
  }
  return { edits, found, overwritten };
}
