import { exists, namesIn, readText, realPath } from "../system/files.ts";
import { dirname, join, resolve } from "../system/path.ts";
import type { Git } from "./git.ts";
import { hasRootRef } from "./reftable.ts";

export interface Worktree {
  /** The real path. */
  path: string;
  /** Absent before the first commit. */
  head?: string;
  /** The branch checked out, or the one that a paused rebase or bisect will return to. */
  branch?: string;
  detached: boolean;
  /** The main checkout, whose git directory is the shared one. */
  main: boolean;
  /** The reason, possibly empty. */
  locked?: string;
  /** Why git considers the entry stale. */
  prunable?: string;
}

export type Operation = "rebase" | "am" | "merge" | "cherry_pick" | "revert" | "bisect";

/** Under reftable these are refs, and not files. */
const PAUSE_REFS = ["CHERRY_PICK_HEAD", "REVERT_HEAD"];

const OPERATION_FILES: [string, Operation][] = [
  ["rebase-merge", "rebase"],
  ["rebase-apply", "rebase"],
  ["MERGE_HEAD", "merge"],
  ["CHERRY_PICK_HEAD", "cherry_pick"],
  ["REVERT_HEAD", "revert"],
  ["sequencer", "cherry_pick"],
  ["BISECT_LOG", "bisect"],
];

async function listWorktrees(git: Git): Promise<Worktree[]> {
  const entries = (await git.text(["worktree", "list", "--porcelain", "-z"])).split("\0\0").slice(0, -1);
  return entries.flatMap((entry, index): Worktree[] => {
    const fields = new Map(
      entry.split("\0").map((field): [string, string] => {
        const space = field.indexOf(" ");
        return space < 0 ? [field, ""] : [field.slice(0, space), field.slice(space + 1)];
      }),
    );
    if (fields.has("bare")) return [];
    const head = fields.get("HEAD");
    return [{
      path: realPath(fields.get("worktree") ?? ""),
      head: /^0*$/.test(head ?? "") ? undefined : head,
      branch: fields.get("branch")?.replace(/^refs\/heads\//, ""),
      detached: fields.has("detached"),
      main: index === 0,
      locked: fields.get("locked"),
      prunable: fields.get("prunable"),
    }];
  });
}

function lacksHead({ main, head, branch }: Worktree): boolean {
  return !main && head === undefined && branch === undefined;
}

/** The worktrees as git lists them, without a bare repository's own entry and those caught being added or removed. */
export async function readWorktrees(git: Git): Promise<Worktree[]> {
  const first = await listWorktrees(git);
  if (!first.some(lacksHead)) return first;
  // One that is damaged, and not just passing through, looks the same a second time.
  const isDamaged = ({ path, locked }: Worktree): boolean =>
    locked !== "initializing" && first.some((earlier) => earlier.path === path && lacksHead(earlier));
  return (await listWorktrees(git)).filter((worktree) => !lacksHead(worktree) || isDamaged(worktree));
}

/** Each linked worktree's own git directory, by the path that it is registered for. */
export function readRegistrations(commonDir: string): Map<string, string> {
  const registrations = new Map<string, string>();
  for (const id of namesIn(join(commonDir, "worktrees"))) {
    const gitDir = join(commonDir, "worktrees", id);
    const dotGit = readText(join(gitDir, "gitdir"))?.replace(/\r?\n$/, "");
    if (dotGit) registrations.set(realPath(dirname(resolve(gitDir, dotGit))), gitDir);
  }
  return registrations;
}

export function pausedOperation(gitDir: string): Operation | undefined {
  const names = new Set(namesIn(gitDir));
  if (names.has("reftable")) {
    for (const name of PAUSE_REFS) if (hasRootRef(gitDir, name)) names.add(name);
  }
  const [sign, operation] = OPERATION_FILES.find(([name]) => names.has(name)) ?? [];
  // These two folders each serve two commands.
  if (sign === "rebase-apply" && exists(join(gitDir, sign, "applying"))) return "am";
  if (sign === "sequencer" && readText(join(gitDir, sign, "todo"))?.startsWith("revert")) return "revert";
  return operation;
}

/** The branch that a detached worktree is rebasing or bisecting. */
export function pausedBranch(gitDir: string): string | undefined {
  const rebasing = readText(join(gitDir, "rebase-merge/head-name")) ?? readText(join(gitDir, "rebase-apply/head-name"));
  if (rebasing !== undefined) return /^refs\/heads\/(.+)/.exec(rebasing)?.[1];
  const start = exists(join(gitDir, "BISECT_LOG")) ? readText(join(gitDir, "BISECT_START"))?.trim() : undefined;
  return start && !/^[0-9a-f]{40,}$/.test(start) ? start : undefined;
}

/** As git spells it, to follow "a" in a sentence. */
export function spellOperation(operation: Operation): string {
  return operation === "am" ? "git am" : operation.replace("_", "-");
}

/** The git command that abandons a paused operation, without the leading `git`. */
export function wayOut(operation: Operation): string {
  return operation === "bisect" ? "bisect reset" : `${operation.replace("_", "-")} --abort`;
}

/** What to call a worktree in messages and commands. */
export function nameOf(worktree: Pick<Worktree, "branch" | "path">): string {
  return worktree.branch ?? worktree.path;
}
