// Offers files as the source has them on disk.
import type { Session } from "../../config/session.ts";
import { collidingPaths } from "../../git/checkout.ts";
import { type Inspection, inspectWorktree } from "../../git/inspect.ts";
import { readTree, type Tree } from "../../git/objects.ts";
import { mergeBase } from "../../git/refs.ts";
import { assertIdle } from "../../git/registration.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { conflictedPaths, pathsOf } from "../../git/status.ts";
import { type Edits, editsBetween, isSame, treeOf } from "../../git/versions.ts";
import { spellOperation } from "../../git/worktrees.ts";
import { WtError } from "../../system/errors.ts";
import { contains } from "../../system/path.ts";
import { didYouMean, someOf } from "../../system/text.ts";
import { refusal } from "../../worktrees/refusal.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import { select, type Selection } from "./selection.ts";
import type { Destination, Offer } from "./sides.ts";

async function findBase(
  { repo }: Session,
  source: Subject,
  here: Destination,
  all: boolean,
): Promise<string | undefined> {
  if (!source.tip || !here.worktree.head) return undefined;
  const base = await mergeBase(repo.git, source.tip, here.worktree.head);
  if (base || !all) return base;
  throw new WtError(
    `${source.name} shares no history with this worktree, so what it changed is unknown`,
    `Name the paths to take${repo.isShallow ? ", or get the history with `git fetch --unshallow`" : ""}.`,
  );
}

async function inspectSource(
  session: Session,
  { name, worktree }: Subject,
  all: boolean,
): Promise<Inspection | undefined> {
  if (!worktree) return undefined;
  const { repo, host } = session;
  if (all) assertIdle(repo, worktree);
  const operation = repo.pausedIn(worktree);
  if (operation) {
    host.report({
      kind: "warning",
      message: `The files of ${name} are in the middle of a ${spellOperation(operation)}`,
    });
  }
  return await inspectWorktree(repo, worktree);
}

function noSuchPath(
  { name }: Subject,
  { word, path = "" }: Selection["unmatched"][number],
  files: { ours: Tree; theirs: Tree; ignored: readonly string[] },
): WtError {
  if (files.ignored.some((ignored) => contains(ignored.replace(/\/$/, ""), path))) {
    return new WtError(`${word} is ignored in ${name}`, "Copy ignored files with `wt step copy-ignored`.");
  }
  return new WtError(
    `${word} matches no file in ${name}`,
    collidingPaths([path], [...files.ours.keys()]).length > 0
      ? "Only this side has it. To delete it, use `git rm`."
      : `${didYouMean(path, files.theirs.keys())}Paths are relative to the current directory.`,
  );
}

function checkUncommitted({ host }: Session, { name }: Subject, there: Inspection, selection: Selection): void {
  const changes = there.changes.filter(({ path }) => selection.includes(path));
  const conflicted = conflictedPaths(changes);
  if (conflicted.length > 0) {
    throw refusal("take", `${name} has conflicts in: ${someOf(conflicted)}`, "Resolve them there first.");
  }
  const hidden = new Set(Object.values(there.hidden).flat());
  const unseen = pathsOf(changes.filter(({ path, unstaged }) => hidden.has(path) && unstaged !== "."));
  if (unseen.length === 0) return;
  host.report({
    kind: "warning",
    message: `Edits that ${name} hides from git are not taken: ${someOf(unseen)}`,
    hint: "Show them there with `git update-index --no-skip-worktree` or `--no-assume-unchanged`.",
  });
}

/** A file that is named comes as it is. Of a folder or a pattern comes what the source changed since the merge base. */
export async function offerPaths(
  session: Session,
  source: Subject,
  here: Destination,
  words: readonly string[],
): Promise<Offer> {
  const { git, committed: ours, scratch } = here;
  const all = words.length === 0;
  const [baseCommit, there] = await Promise.all([
    findBase(session, source, here, all),
    inspectSource(session, source, all),
  ]);
  const tree = source.worktree ? await snapshotTree(session.repo, source.worktree, scratch) : source.tip;
  const [base, theirs] = await Promise.all([readTree(git, baseCommit), readTree(git, tree)]);
  const candidates = new Set([...base.keys(), ...theirs.keys()]);
  const trees = [baseCommit, tree].filter((each) => each !== undefined);
  const selection = await select(session, [source, here], words, { trees, candidates });
  const [unmatched] = selection.unmatched;
  if (unmatched) throw noSuchPath(source, unmatched, { ours, theirs, ignored: there?.ignored ?? [] });
  if (there) checkUncommitted(session, source, there, selection);

  const changed = editsBetween(base, theirs);
  const edits: Edits = new Map();
  for (const path of candidates) {
    const version = theirs.get(path);
    const wanted = selection.named.has(path)
      ? version || ours.has(path) || here.staged.has(path)
      : changed.has(path) && !isSame(version, ours.get(path));
    if (wanted && selection.includes(path)) edits.set(path, version);
  }
  const ownEdits = editsBetween(base, ours);
  const reverts = [...ownEdits].filter(([path, own]) => edits.has(path) && !isSame(own, edits.get(path)));
  const displaced = collidingPaths([...treeOf(ownEdits).keys()], [...treeOf(edits).keys()])
    .filter((path) => !edits.has(path));
  return { edits, keepsStaged: new Set(), reverts: [...reverts.map(([path]) => path), ...displaced] };
}
