// The step that adds a worktree: a removed one that comes back, or a new one. Each reverses the other's kind.
import { assertNoAgentAtWork } from "../../agents/guard.ts";
import type { Session } from "../../config/session.ts";
import { gitDirOf } from "../../git/discover.ts";
import { refreshIndex } from "../../git/index_entries.ts";
import { type Inspection, inspectWorktree, submoduleStores } from "../../git/inspect.ts";
import { isPlaceOf } from "../../git/move_worktree.ts";
import { HEADS } from "../../git/refs.ts";
import { assertSafeToUnregister } from "../../git/registration.ts";
import type { Repo } from "../../git/repository.ts";
import { pathsOf } from "../../git/status.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";
import { moveTree, sweepTemporaries } from "../../system/copy.ts";
import { expectedFailure } from "../../system/errors.ts";
import { exists, isVacant, lstat, readText, writeAtomically } from "../../system/files.ts";
import { basename, dirname, isAbsolute, join, relative, resolve } from "../../system/path.ts";
import { command, someOf } from "../../system/text.ts";
import { goTo, refugeFrom } from "../../worktrees/navigation.ts";
import { type Journal, type Made, Obstacle, type StepKind } from "../journal.ts";
import { readReceipt } from "../receipt.ts";
import { removedFiles, removedGitDir } from "../removed_folder.ts";
import { refill } from "../thinning.ts";
import { assertWhole, checkedOutElsewhere, damaged, movedSince } from "./edit_reversal.ts";
import { type Removal, removeWorktree, settleRemoval, workIn } from "./removal.ts";

export interface Addition {
  kind: "addition";
  path: string;
  branch?: string;
  head?: string;
  /** For one that came back: the step that held it, relative to the record, and where its git directory went. */
  restored?: { from: string; gitDir: string; absent?: true };
  /** A checksum of the uncommitted work that it came back with. */
  work?: number;
  /** For a new one: where the user came from. */
  refuge?: string;
}

function subjects({ step: { path, branch }, locate }: Made<Addition | Removal>): string[] {
  return [locate(path), ...branch === undefined ? [] : [HEADS + branch]];
}

/** Has `add` make a worktree. It stays even if that fails afterwards, as when git's post-checkout hook does. */
export async function recordAddition(
  journal: Journal,
  step: Pick<Addition, "path" | "branch" | "head" | "refuge">,
  add: () => Promise<void>,
): Promise<void> {
  let failure: { error: unknown } | undefined;
  await journal.step<Addition>(ADDITION, (slot) => {
    slot.announce({ kind: "addition", ...step });
    return add().catch((error) => Promise.reject((failure = { error }).error));
  });
  await journal.session.repo.refresh();
  if (failure) throw failure.error;
}

/** Points a removed worktree and its git directory, both still in the record, at the places that they go to. */
function relink(holder: string, path: string, gitDir: string): void {
  const [files, kept] = [removedFiles(holder), removedGitDir(holder)];
  const point = (file: string, prefix: string, from: string, to: string): void => {
    const now = readText(file)?.slice(prefix.length).trimEnd();
    if (now !== undefined && resolve(from, now) === to) return;
    writeAtomically(file, `${prefix}${now === undefined || isAbsolute(now) ? to : relative(from, to)}\n`);
  };
  writeAtomically(join(kept, "commondir"), "../..\n");
  point(join(kept, "gitdir"), "", gitDir, join(path, ".git"));
  if (!exists(files)) return;
  point(join(files, ".git"), "gitdir: ", path, gitDir);
  for (const store of submoduleStores(join(kept, "modules"))) {
    const [, way] = /^\s*worktree = (.+)$/m.exec(readText(join(store, "config")) ?? "") ?? [];
    const home = join(gitDir, relative(kept, store));
    const checkout = resolve(home, way ?? "");
    const link = join(files, relative(path, checkout), ".git");
    if (way && checkout.startsWith(`${path}/`) && lstat(link)?.isFile) point(link, "gitdir: ", checkout, home);
  }
}

function freeGitDir(wanted: string): string {
  let gitDir = wanted;
  for (let count = 1; exists(gitDir); count++) gitDir = wanted + count;
  return gitDir;
}

/** Why a removed worktree cannot have its branch back. */
async function branchObstacle(
  { repo, host }: Session,
  { branch, head, shared }: Removal,
): Promise<Obstacle | undefined> {
  if (branch === undefined) return undefined;
  const now = (await repo.refs()).branch(branch)?.sha;
  if (now !== head) return movedSince(branch, now, head, head);
  const holder = shared ? undefined : repo.worktreeOf(branch);
  return holder && checkedOutElsewhere(host, holder);
}

function assertPlaceIsFree({ repo, host }: Session, { step, folder, locate }: Made<Removal>): void {
  const path = locate(step.path);
  if (!exists(removedGitDir(folder))) throw damaged(removedGitDir(folder));
  const there = repo.worktrees.find((worktree) => isPlaceOf(worktree, path));
  if (!there && (isVacant(path) || step.absent)) return;
  const holder = there ? ` by the worktree of ${nameOf(there)}` : "";
  throw new Obstacle(`${host.showPath(path)} is taken${holder}`, "Free the path, then try again.");
}

async function bringBack(journal: Journal, made: Made<Removal>): Promise<string[]> {
  const { session, git } = journal;
  const { repo, host } = session;
  const { step: { head, absent }, folder } = made;
  const path = made.locate(made.step.path);
  assertPlaceIsFree(session, made);
  await assertWhole(journal, head);
  const obstacle = await branchObstacle(session, made.step);
  if (obstacle && !(journal.partial && head && !absent)) throw obstacle;
  await refill(repo, join(folder, "files"), removedFiles(folder));
  // An entry of `git add --intent-to-add` names the empty blob, which a gc may have dropped.
  await git.run(["hash-object", "-w", "--stdin"], { input: "" });
  const gitDir = freeGitDir(join(repo.commonDir, "worktrees", basename(made.step.gitDir)));
  const restored = { from: relative(journal.folder, folder), gitDir, absent };
  const step: Addition = { kind: "addition", path, branch: obstacle ? undefined : made.step.branch, head, restored };
  await journal.step<Addition>(ADDITION, async (slot) => {
    relink(folder, path, gitDir);
    // Its files get new times as they are refilled, so this holds only until they are looked at, or for a death.
    slot.announce({ ...step, work: made.step.work });
    if (!absent && exists(path)) Deno.removeSync(path);
    if (!absent) moveTree(removedFiles(folder), path);
    moveTree(removedGitDir(folder), gitDir);
    if (absent) return;
    if (obstacle) await git.at(path).run(["update-ref", "--no-deref", "HEAD", head ?? ""]);
    await refreshIndex(git.at(path));
    await repo.refresh();
    const worktree = repo.worktreeAt(path);
    if (worktree) slot.announce({ ...step, work: workIn(worktree, await inspectWorktree(repo, worktree)) });
  });
  if (obstacle) host.report({ kind: "warning", message: `${host.showPath(path)} is detached, as ${obstacle.message}` });
  return readReceipt(folder)?.lost ?? [];
}

/** The worktree to take away again, provided that it has gained nothing. */
async function findUnchanged(
  repo: Repo,
  { step, locate }: Made<Addition>,
): Promise<[Worktree, Inspection] | undefined> {
  const there = repo.worktreeAt(locate(step.path));
  const worktree = there && there.branch === step.branch ? there : repo.worktreeOf(step.branch) ?? there;
  if (!worktree) return undefined;
  const name = nameOf(worktree);
  const keeping = (reason: string): Obstacle =>
    new Obstacle(`the worktree of ${name} ${reason}`, `Remove it with ${command`wt remove ${name}`}.`);
  if (worktree.main || worktree.branch !== step.branch || worktree.head !== step.head) {
    throw keeping("has moved on since");
  }
  try {
    assertSafeToUnregister(repo, worktree);
    await assertNoAgentAtWork(repo, worktree);
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    throw new Obstacle(message, hint);
  }
  const inspection = await inspectWorktree(repo, worktree);
  const isAsItCame = inspection.absent || workIn(worktree, inspection) === step.work;
  const gained = [...isAsItCame ? [] : pathsOf(inspection.changes), ...step.restored ? [] : inspection.ignored];
  if (gained.length > 0) throw keeping(`has newer work: ${someOf(gained)}`);
  return [worktree, inspection];
}

export const REMOVAL: StepKind<Removal> = {
  settle: settleRemoval,
  subjects,
  describe: ({ host }, { step, locate }) => [`bring back the worktree ${host.showPath(locate(step.path))}`],

  async check(journal, made, changing): Promise<void> {
    const { session, partial } = journal;
    const { path, branch, head } = made.step;
    if (!changing.has(made.locate(path))) assertPlaceIsFree(session, made);
    const obstacle = changing.has(HEADS + branch) || partial ? undefined : await branchObstacle(session, made.step);
    if (obstacle) throw obstacle;
    await assertWhole(journal, head);
  },

  reverse: bringBack,
};

export const ADDITION: StepKind<Addition> = {
  settle({ folder: record }, { step: { restored, ...step }, pid, locate }): Promise<boolean> {
    if (!restored) return Promise.resolve(exists(join(locate(step.path), ".git")));
    const [holder, path, gitDir] = [join(record, restored.from), locate(step.path), locate(restored.gitDir)];
    sweepTemporaries(dirname(path), pid);
    const hasArrived = !restored.absent && exists(path) && gitDirOf(path) === gitDir;
    if (hasArrived && exists(removedGitDir(holder))) moveTree(removedGitDir(holder), gitDir);
    return Promise.resolve(!exists(removedGitDir(holder)));
  },
  subjects,
  describe: ({ host }, { step, locate }) => [
    `remove the worktree ${host.showPath(locate(step.path))}, unless it has gained other files`,
  ],

  async check({ session }, made, changing): Promise<void> {
    if (!subjects(made).some((subject) => changing.has(subject))) await findUnchanged(session.repo, made);
  },

  async reverse(journal, made): Promise<void> {
    const { session } = journal;
    const [worktree, inspection] = await findUnchanged(session.repo, made) ?? [];
    if (!worktree || !inspection) return;
    const refuge = await refugeFrom(session, worktree, made.step.refuge && made.locate(made.step.refuge));
    await removeWorktree(journal, worktree, inspection);
    if (worktree.path === session.current?.path) goTo(session, refuge);
  },
};
