// Works out the edit that reverses an earlier one, in the repository as it is now.
import type { Session } from "../../config/session.ts";
import { findClash, holdersOf } from "../../git/branch_clash.ts";
import { isWhole } from "../../git/objects.ts";
import { abbreviate, commitOf, HEADS, type RefMove, shortName } from "../../git/refs.ts";
import { requireRegistration } from "../../git/registration.ts";
import { nameOf, spellOperation, wayOut, type Worktree } from "../../git/worktrees.ts";
import { exists } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { command, plural } from "../../system/text.ts";
import { type Journal, type Made, Obstacle, type StepKind } from "../journal.ts";
import { refill } from "../thinning.ts";
import { edit, settleEdit } from "./edit.ts";
import {
  checkingOut,
  type Edit,
  type EditRequest,
  isApartFromGit,
  type WorktreeEdit,
  type WorktreeRequest,
} from "./edit_request.ts";
import { partsOf } from "./edit_staging.ts";
import { survey } from "./edit_survey.ts";

export function movedSince(name: string, now: string | undefined, left: string | undefined, before?: string): Obstacle {
  const since = now === undefined
    ? "been deleted"
    : left === undefined
    ? "been made again"
    : `moved to ${abbreviate(now)}`;
  return new Obstacle(`${name} has ${since} since`, before && `Before, it was at ${before}.`);
}

export function checkedOutElsewhere(host: Host, { branch, path }: Worktree): Obstacle {
  return new Obstacle(`${branch} is checked out at ${host.showPath(path)}`, "Switch that to another branch first.");
}

export function damaged(missing: string): Obstacle {
  return new Obstacle(`the record is damaged, as ${missing} is gone`, "Drop it with `wt undo --forget <id>`.");
}

/** A record leaves to the default branch the commits that it had, and that may have been rewritten since. */
export async function assertWhole({ git, objects }: Journal, commit: string | undefined): Promise<void> {
  if (commit === undefined || await isWhole(objects.visibleTo(git), commit)) return;
  throw new Obstacle(
    `git no longer has all that ${abbreviate(commit)} is built on`,
    "Fetch those commits from a clone that has them. Uncommitted files are in the record's `files` folders.",
  );
}

async function reversedMove(journal: Journal, move: RefMove): Promise<RefMove[]> {
  const { session: { repo }, git } = journal;
  const { ref, from, to } = move;
  const [refs, name] = [await repo.refs(), shortName(ref)];
  const now = ref.startsWith(HEADS) ? refs.get(ref)?.sha : await commitOf(git, ref);
  // A backup that has been replaced or deleted since is no reason to refuse.
  if (now === from || (now !== to && !ref.startsWith(HEADS))) return [];
  if (now !== to) throw movedSince(name, now, to, from);
  const clash = now === undefined && ref.startsWith(HEADS) && await findClash(repo, name);
  if (clash) throw new Obstacle(`the branch ${clash.branch} is in the way of ${name}`, "Rename it first.");
  return [{ ref, from: to, to: from }];
}

/** Branches that were only deleted together are `independent`, so a partial undo brings back those that it can. */
async function reversedMoves(journal: Journal, moves: readonly RefMove[], independent: boolean): Promise<RefMove[]> {
  const [reversed, obstacles]: [RefMove[], Obstacle[]] = [[], []];
  for (const move of moves) {
    await reversedMove(journal, move).then((back) => reversed.push(...back), (error) => {
      if (!(error instanceof Obstacle && independent && journal.partial)) throw error;
      obstacles.push(error);
    });
  }
  if (obstacles[0] && reversed.length === 0) throw obstacles[0];
  // Only the step that really reverses tells, and not the checks before it.
  for (const { message, hint } of journal.relation.relation ? obstacles : []) {
    journal.session.host.report({ kind: "warning", message: `Left as it is: ${message}`, hint });
  }
  const commits = reversed.flatMap(({ to }) => to ?? []);
  const areWhole = commits.length > 1 && await isWhole(journal.objects.visibleTo(journal.git), ...commits);
  for (const commit of areWhole ? [] : commits) await assertWhole(journal, commit);
  return reversed;
}

function assertUsable({ repo, host }: Session, worktree: Worktree, ownsRebase: boolean): void {
  const where = host.showPath(worktree.path);
  if (!exists(worktree.path)) {
    throw new Obstacle(`the worktree of ${nameOf(worktree)} is missing from ${where}`, "Bring it back, or remove it.");
  }
  requireRegistration(repo, worktree);
  const operation = repo.pausedIn(worktree);
  if (!operation || (ownsRebase && operation === "rebase")) return;
  throw new Obstacle(
    `a ${spellOperation(operation)} is paused in ${where}`,
    `Abandon it there with \`git ${wayOut(operation)}\`, then try again.`,
  );
}

/** The worktree that is now what the edit left. It may have moved, and a paused rebase may have been abandoned. */
function successorOf({ repo }: Session, path: string, { branch, rebaseState }: WorktreeEdit): Worktree | undefined {
  const there = repo.worktreeAt(path);
  if (rebaseState && (branch.from ?? branch.to)) return repo.worktreeOf(branch.from ?? branch.to);
  if (there && there.branch === branch.to) return there;
  return branch.from === branch.to ? repo.worktreeOf(branch.to) : undefined;
}

function reversedEdit(session: Session, made: Made<Edit>, edit: WorktreeEdit, position: number): WorktreeRequest[] {
  const { host } = session;
  const { branch, head, follows } = edit;
  const path = made.locate(edit.path);
  const worktree = successorOf(session, path, edit);
  if (!worktree && follows && branch.from === branch.to && branch.to !== undefined) return [];
  if (!worktree) {
    throw new Obstacle(
      `${host.showPath(path)} is no longer the worktree of ${branch.to ?? abbreviate(head.to ?? "")}`,
      branch.to && `Check the branch out again, as with ${command`wt switch ${branch.to}`}.`,
    );
  }
  const { kept, keptState } = partsOf(made.folder, position);
  const paths = edit.paths.map(({ path, index, file }) => ({
    path,
    index: index && { from: index.to, to: index.from },
    file: file && { from: file.to, to: file.from },
  }));
  assertUsable(session, worktree, edit.rebaseState !== undefined && worktree.head === head.to);
  if (isApartFromGit(paths)) return [{ worktree, paths, source: kept }];
  if (worktree.head !== head.to && worktree.head !== head.from) {
    throw movedSince(nameOf(worktree), worktree.head, head.to, head.from);
  }
  const rebaseState = edit.rebaseState && keptState;
  return [{ worktree, becomes: { branch: branch.from, head: head.from }, paths, follows, source: kept, rebaseState }];
}

/** Whichever other worktrees have a branch now have to follow it. */
async function followers(
  journal: Journal,
  { ref, to }: RefMove,
  covered: WorktreeRequest[],
): Promise<WorktreeRequest[]> {
  const { session, git, objects } = journal;
  const others = (ref.startsWith(HEADS) ? holdersOf(session.repo, shortName(ref)) : [])
    .filter((worktree) => !covered.some((request) => request.worktree === worktree));
  return await Promise.all(others.map((worktree) => {
    assertUsable(session, worktree, false);
    if (to !== undefined) return checkingOut(objects.visibleTo(git), worktree, to);
    throw checkedOutElsewhere(session.host, worktree);
  }));
}

/** A branch that a worktree returns to must be where it was left. */
async function assertBranchesWait(
  { session: { repo, host }, entry }: Journal,
  { worktrees }: Edit,
  changing: ReadonlySet<string>,
): Promise<void> {
  for (const { branch, head } of worktrees.filter(({ branch }) => branch.from && branch.from !== branch.to)) {
    const now = (await repo.refs()).branch(branch.from)?.sha;
    if (now !== head.from) throw movedSince(branch.from ?? "", now, head.from);
    // A promote passes through a moment in which two worktrees have one branch.
    const holder = entry.atomic || branch.to === undefined || changing.has(HEADS + branch.from)
      ? undefined
      : repo.worktreeOf(branch.from);
    if (holder) throw checkedOutElsewhere(host, holder);
  }
}

async function reversal(
  journal: Journal,
  made: Made<Edit>,
  changing: ReadonlySet<string> = new Set(),
): Promise<EditRequest> {
  const { session, entry } = journal;
  const moves = made.step.refs.filter(({ ref }) => !changing.has(ref));
  const refs = await reversedMoves(journal, moves, made.step.worktrees.length === 0 && moves.every(({ to }) => !to));
  const worktrees = made.step.worktrees.flatMap((edit, position) =>
    subjectsOf(made, edit).some((subject) => changing.has(subject)) ? [] : reversedEdit(session, made, edit, position)
  );
  await assertBranchesWait(journal, made.step, changing);
  if (changing.size === 0 || worktrees.length === made.step.worktrees.length) {
    for (const move of refs) worktrees.push(...await followers(journal, move, worktrees));
  }
  return { reason: `wt ${entry.state === "redoing" ? "redo" : "undo"}: ${entry.summary}`, refs, worktrees };
}

function subjectsOf({ locate }: Made<Edit>, { path, branch }: WorktreeEdit): string[] {
  return [locate(path), ...[branch.from, branch.to].flatMap((name) => name === undefined ? [] : HEADS + name)];
}

export const EDIT: StepKind<Edit> = {
  settle: settleEdit,

  subjects: (made) => [
    ...made.step.refs.map(({ ref }) => ref),
    ...made.step.worktrees.flatMap((edit) => subjectsOf(made, edit)),
  ],

  describe: ({ host }, { step, locate }) => [
    ...step.refs.filter(({ ref }) => ref.startsWith(HEADS)).map(({ ref, from, to }) => {
      if (from === undefined) return `delete ${shortName(ref)}`;
      if (to === undefined) return `bring back the branch ${shortName(ref)} at ${abbreviate(from)}`;
      return `move ${shortName(ref)} from ${abbreviate(to)} to ${abbreviate(from)}`;
    }),
    ...step.worktrees.flatMap(({ path, paths, branch, head }) => {
      const where = host.showPath(locate(path));
      const switches = branch.from !== branch.to || (branch.to === undefined && head.from !== head.to);
      const what = paths.some(({ file }) => file) ? plural(paths.length, "file") : "what was staged";
      return [
        ...switches ? [`check out ${branch.from ?? abbreviate(head.from ?? "")} in ${where}`] : [],
        ...paths.length > 0 ? [`restore ${what} in ${where}`] : [],
      ];
    }),
  ],

  async check(journal, made, changing): Promise<void> {
    for (const request of (await reversal(journal, made, changing)).worktrees ?? []) {
      await survey(journal.session.repo, journal.git.at(request.worktree.path), request);
    }
  },

  async reverse(journal, made): Promise<void> {
    const request = await reversal(journal, made);
    for (const { source } of request.worktrees ?? []) if (source) await refill(journal.session.repo, source);
    await edit(journal, request);
  },
};
