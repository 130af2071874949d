// The step that removes a worktree. Its folder and its git directory go into the record whole, by two renames.
import { otherAgentsIn } from "../../agents/guard.ts";
import { commitsNamedIn } from "../../git/git_directory.ts";
import { gitDirStamp, type Inspection, writeIndexOf } from "../../git/inspect.ts";
import { HEADS } from "../../git/refs.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";
import { checksum } from "../../system/checked_file.ts";
import { moveTree } from "../../system/copy.ts";
import { expectedFailure } from "../../system/errors.ts";
import { exists, ifPermitted, isVacant, lstat, moveToBackup, readText, stampOf } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import { someOf } from "../../system/text.ts";
import { type Forecast, forecast } from "../ignored_budget.ts";
import { type Journal, type Made, Obstacle } from "../journal.ts";
import { removedFiles, removedGitDir, takeOutOfUse } from "../removed_folder.ts";
import { newBin, orderThinning } from "../trash.ts";

export interface Removal {
  kind: "removal";
  path: string;
  branch?: string;
  head?: string;
  /** Where its git directory was. */
  gitDir: string;
  /** Its folder was gone already. */
  absent?: true;
  /** Another worktree had the same branch. */
  shared?: true;
  /** A checksum of its uncommitted work. */
  work?: number;
}

/** Git has worked in the worktree since it was inspected. */
export class ChangedMeanwhile extends Obstacle {}

export function workIn({ path: root }: Worktree, { changes }: Inspection): number {
  const describe = ({ path, index }: Inspection["changes"][number]): string =>
    `${path} ${index.map(({ sha }) => sha)} ${stampOf(ifPermitted(() => lstat(`${root}/${path}`)))}`;
  return changes.reduce((sum, change) => checksum(describe(change), sum), 0);
}

/** How many names in ignored folders are looked at while the user waits. */
const QUICK_LOOK = 400;
const MOST_NAMED = 20;

function nameWhatIsGivenUp({ session: { host, config } }: Journal, { atRisk, tooLarge }: Forecast): void {
  const limit = `${config.get("undo.keep-ignored-mb")} MB`;
  const hint = "undo.keep-ignored-mb sets the limit.";
  const others = atRisk.filter((path) => !tooLarge.includes(path));
  if (tooLarge.length > 0) {
    host.report({
      kind: "warning",
      message: `Too large to keep for undo, at over ${limit}: ${tooLarge.join(", ")}`,
      hint,
    });
  }
  if (others.length === 0) return;
  host.report({
    kind: "info",
    message: `Undo keeps these ignored files only within ${limit}: ${someOf(others, MOST_NAMED)}`,
  });
}

function assertUnchanged(
  { session: { repo } }: Journal,
  worktree: Worktree,
  gitDir: string,
  { stamp }: Inspection,
): void {
  // A ref that has just moved is a file of its own, except under reftable.
  const file = worktree.detached ? join(gitDir, "HEAD") : join(repo.commonDir, `${HEADS}${worktree.branch}`);
  const head = /^[0-9a-f]{40,}/.exec(readText(file) ?? "")?.[0] ?? worktree.head;
  if (head === worktree.head && gitDirStamp(gitDir) === stamp) return;
  throw new ChangedMeanwhile(`Git is at work in the worktree of ${nameOf(worktree)}`, "Let it finish, then try again.");
}

async function holdObjects(
  { session: { repo }, objects }: Journal,
  worktree: Worktree,
  blobs: string[],
): Promise<void> {
  const commits = [
    ...worktree.head ? [worktree.head] : [],
    ...await commitsNamedIn(repo, repo.gitDirFor(worktree) ?? ""),
  ];
  await objects.keepBeyondTrunk(commits, blobs, [worktree.branch ?? []].flat());
}

/** Does ahead, while the worktree is being judged, what its removal would have to wait for. That tells of any failure. */
export async function expectRemoval(journal: Journal, worktree: Worktree): Promise<void> {
  if (!journal.lasting || worktree.main) return;
  try {
    journal.open();
    await holdObjects(journal, worktree, []);
  } catch (error) {
    expectedFailure(error);
  }
}

/** Lets undo bring back a worktree that git can work in. The damaged file stays beside the new one. */
async function replaceDamagedIndex({ git }: Journal, gitDir: string, head: string | undefined): Promise<void> {
  const index = join(gitDir, "index");
  await writeIndexOf(git, head, `${index}.new`);
  moveToBackup(index);
  Deno.renameSync(`${index}.new`, index);
}

async function putAway(journal: Journal, worktree: Worktree, inspection: Inspection): Promise<void> {
  const { repo, config } = journal.session;
  const { path, branch, head } = worktree;
  const gitDir = repo.gitDirFor(worktree) ?? "";
  const folder = inspection.absent ? undefined : path;
  if (!journal.lasting) {
    assertUnchanged(journal, worktree, gitDir, inspection);
    const bin = newBin(repo);
    journal.bins.push(bin);
    return takeOutOfUse(bin, folder, gitDir);
  }
  const shared = (branch !== undefined && repo.worktrees.filter((other) => other.branch === branch).length > 1) ||
    undefined;
  const all = inspection.ignored.map((each) => each.replace(/\/$/, ""));
  const budget = config.get("undo.keep-ignored-mb") * 1024 * 1024;
  const ignored = forecast(path, all, budget, journal.foreground ? Infinity : QUICK_LOOK);
  const work = workIn(worktree, inspection);
  let holder = "";
  await journal.step<Removal>({ settle: settleRemoval }, async (slot) => {
    holder = slot.folder;
    try {
      const staged = inspection.changes.filter(({ staged }) => staged !== ".").flatMap(({ index }) => index);
      const blobs = staged.filter(({ mode }) => mode !== GITLINK_MODE).map(({ sha }) => sha);
      await holdObjects(journal, worktree, blobs);
      slot.announce({ kind: "removal", path, branch, head, gitDir, absent: inspection.absent, shared, work });
    } catch (error) {
      throw journal.cannotRecord(error);
    }
    assertUnchanged(journal, worktree, gitDir, inspection);
    takeOutOfUse(holder, folder, gitDir);
  });
  if (inspection.damagedIndex) await replaceDamagedIndex(journal, removedGitDir(holder), head);
  const { atRisk, safeBytes } = ignored;
  if (folder) {
    orderThinning(journal, { files: join(holder, "files"), commit: head, ignored: { all, atRisk, safeBytes, budget } });
  }
  nameWhatIsGivenUp(journal, ignored);
}

/** `inspection` is that of the folder or, if that is gone, of what is staged. */
export async function removeWorktree(journal: Journal, worktree: Worktree, inspection: Inspection): Promise<void> {
  const { repo } = journal.session;
  const agents = (await otherAgentsIn(repo, worktree)).map(({ record }) => record);
  await putAway(journal, worktree, inspection);
  if (agents.length > 0) await (await import("../../agents/ending.ts")).dismissAgents(agents, repo.env);
}

export function settleRemoval(_journal: Journal, { step, folder, locate }: Made<Removal>): Promise<boolean> {
  const [path, gitDir] = [locate(step.path), locate(step.gitDir)];
  if (exists(removedGitDir(folder))) return Promise.resolve(true);
  if (!exists(removedFiles(folder))) return Promise.resolve(false);
  // If the place has been taken since, the record is where the files are safe.
  const goesBack = isVacant(path) && exists(gitDir);
  if (goesBack && exists(path)) Deno.removeSync(path);
  if (goesBack) moveTree(removedFiles(folder), path);
  else if (exists(gitDir)) moveTree(gitDir, removedGitDir(folder));
  return Promise.resolve(!goesBack);
}
