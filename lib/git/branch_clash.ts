// Which branch names cannot exist side by side. Git keeps a branch as a file, so that depends on the file system.
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { remove } from "../system/disk.ts";
import { namesIn } from "../system/files.ts";
import { ancestors, basename, contains, dirname, join } from "../system/path.ts";
import { AS_SPELLED, type Folding, foldingIn } from "../system/spelling.ts";
import { HEADS } from "./refs.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

export interface Clash {
  branch: string;
  /** They differ only in the spelling of the name, or of a folder in it. Otherwise one is a folder of the other. */
  inSpelling: boolean;
}

export function branchFolding({ config, commonDir }: Repo): Folding {
  return config.get("extensions.refstorage") === "reftable" ? AS_SPELLED : foldingIn(commonDir);
}

/** Whether the first part in which two names differ is one file or folder all the same. */
export function differInSpelling(a: string, b: string, fold: Folding): boolean {
  const [ours, theirs] = [a.split("/"), b.split("/")];
  const position = ours.findIndex((part, position) => part !== theirs[position]);
  return position >= 0 && fold(ours[position] ?? "") === fold(theirs[position] ?? "");
}

/** The branch that stands in the way of a new one. `leaving` is about to give up its name. */
export async function findClash(repo: Repo, name: string, leaving?: string): Promise<Clash | undefined> {
  const others = (await repo.refs()).branchNames().filter((other) => other !== leaving);
  const nested = others.find((other) => contains(other, name) || contains(name, other));
  if (nested !== undefined) return { branch: nested, inSpelling: false };
  const fold = branchFolding(repo);
  if (fold(name) === fold("HEAD")) return { branch: "HEAD", inSpelling: true };
  // A branch without commits has no ref.
  const checkedOut = repo.worktrees.flatMap(({ branch }) => branch === leaving ? [] : branch ?? []);
  const branch = [...others, ...checkedOut].find((other) => differInSpelling(name, other, fold));
  return branch === undefined ? undefined : { branch, inSpelling: true };
}

/** The worktrees on a branch, with those whose HEAD spells it otherwise than git has stored it. */
export function holdersOf(repo: Repo, branch: string | undefined): Worktree[] {
  if (branch === undefined) return [];
  const fold = branchFolding(repo);
  return repo.worktrees.filter((worktree) => worktree.branch !== undefined && fold(worktree.branch) === fold(branch));
}

function removeIfHollow(folder: string): void {
  for (const name of namesIn(folder)) removeIfHollow(join(folder, name));
  if (Deno.lstatSync(folder).isDirectory) remove(folder);
}

/** Git may leave a deleted branch's empty folder, and a new branch would take on its spelling. */
export function dropMisspeltFolders(repo: Repo, branch: string): void {
  const fold = branch.includes("/") ? branchFolding(repo) : AS_SPELLED;
  if (fold === AS_SPELLED) return;
  for (const folder of ancestors(branch)) {
    const path = join(repo.commonDir, HEADS + folder);
    if (!namesIn(dirname(path)).includes(basename(path))) ignoringSystemErrors(() => removeIfHollow(path));
  }
}
