// An earlier release's promote kept a record of its own, in `wt/promote/`. One that it left halfway is settled here.
import type { Session } from "../../config/session.ts";
import { gitDirOf } from "../../git/discover.ts";
import type { Repo } from "../../git/repository.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { WtError } from "../../system/errors.ts";
import { exists, lstat, moveToBackup, namesIn, readText, removeTree } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import type { Journal } from "../journal.ts";
import { journaled } from "../operation.ts";
import { switchBranch } from "../steps/checkout.ts";
import { moveFiles } from "../steps/move.ts";

const ROLES = ["main", "linked"] as const;
const OPPOSITE = { main: "linked", linked: "main" } as const;

export type Outcome = "finished" | "reversed";

/** Each worktree with the branch that it had before, and how the swap was to end if it stopped. */
type Swap = Record<typeof ROLES[number], { path: string; branch: string }> & { outcome: Outcome };

function isSide(value: unknown): value is Swap["main"] {
  return isRecord(value) && typeof value.path === "string" && typeof value.branch === "string";
}

function readSwap(repo: Repo): Swap | undefined {
  const text = readText(repo.statePath("promote", "journal.json"));
  if (text === undefined && !ROLES.some((role) => exists(repo.statePath("promote", role)))) return undefined;
  const parsed = parseJson(text ?? "");
  const { version, main, linked, outcome } = isRecord(parsed) ? parsed : {} as Record<string, unknown>;
  if (version === 1 && isSide(main) && isSide(linked) && (outcome === "finished" || outcome === "reversed")) {
    return { main, linked, outcome };
  }
  throw new WtError(
    "An earlier promote was interrupted, and this version of wt cannot read its record",
    `Use the wt that started it, or take your files out of ${repo.statePath("promote")} and delete that folder.`,
  );
}

function stillThere(repo: Repo, path: string): Worktree | undefined {
  const worktree = repo.worktreeAt(path);
  return worktree && exists(path) && gitDirOf(path) === repo.gitDirFor(worktree) ? worktree : undefined;
}

/** What has to move for one folder to be emptied into another. */
function contentsFor(from: string, to: string, folder: string = ""): string[] {
  return namesIn(join(from, folder)).map((name) => folder + name).flatMap((path) =>
    [from, to].every((root) => lstat(join(root, path))?.isDirectory) ? contentsFor(from, to, `${path}/`) : path
  );
}

async function settle(journal: Journal, swap: Swap): Promise<void> {
  const { repo, host } = journal.session;
  for (const role of swap.outcome === "reversed" ? ROLES : []) {
    const worktree = stillThere(repo, swap[role].path);
    // A third branch there is the user's own doing, and stays.
    if (worktree?.branch === swap[OPPOSITE[role]].branch) await switchBranch(journal, worktree, swap[role].branch);
  }
  for (const role of ROLES.filter((role) => exists(repo.statePath("promote", role)))) {
    const parking = repo.statePath("promote", role);
    const { path } = swap[swap.outcome === "finished" ? OPPOSITE[role] : role];
    if (stillThere(repo, path)) await moveFiles(journal, parking, path, contentsFor(parking, path));
    else {
      const kept = host.showPath(moveToBackup(parking));
      const message = `${host.showPath(path)} is gone; the ignored files of ${swap[role].branch} are in ${kept}`;
      host.report({ kind: "warning", message });
    }
    removeTree(parking);
  }
  removeTree(repo.statePath("promote", "journal.json"));
}

export async function settleOlderPromote(session: Session): Promise<Outcome | undefined> {
  const swap = readSwap(session.repo);
  if (!swap) return undefined;
  const names = `the interrupted swap of ${swap.main.branch} and ${swap.linked.branch}`;
  await journaled(session, `settle ${names}`, (journal) => settle(journal, swap));
  session.host.report({
    kind: "warning",
    message: `${swap.outcome === "finished" ? "Finished" : "Reversed"} ${names}`,
  });
  return swap.outcome;
}
