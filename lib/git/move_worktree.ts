import { WtError } from "../system/errors.ts";
import { exists, isVacant, lstat, readText, writeAtomically } from "../system/files.ts";
import { contains, isAbsolute, join, relative } from "../system/path.ts";
import { holdingTest } from "../system/spelling.ts";
import { gitDirOf } from "./discover.ts";
import type { Git } from "./git.ts";
import { assertUnlocked, worktreesInside } from "./registration.ts";
import type { Repo } from "./repository.ts";
import { GITLINK_MODE } from "./status.ts";
import { nameOf, type Worktree } from "./worktrees.ts";

/** A checkout whose `.git` is a file: the worktree itself, or one of its submodules. */
export interface Link {
  folder: string;
  gitDir: string;
  isRelative: boolean;
  /** The config files that point back at the folder with `core.worktree`. */
  configs: string[];
}

async function linkOf(git: Git, folder: string): Promise<Link[]> {
  const gitDir = lstat(join(folder, ".git"))?.isFile && gitDirOf(folder);
  if (!gitDir) return [];
  const configs: string[] = [];
  for (const file of [join(gitDir, "config"), join(gitDir, "config.worktree")].filter(exists)) {
    if (await git.ask(["config", "--file", file, "core.worktree"])) configs.push(file);
  }
  const isRelative = !isAbsolute(readText(join(folder, ".git"))?.slice("gitdir: ".length) ?? "");
  return [{ folder, gitDir, isRelative, configs }];
}

export async function linksUnder(git: Git, folder: string): Promise<Link[]> {
  const links = await linkOf(git, folder);
  for (const entry of await git.at(folder).fields(["ls-files", "--stage", "-z"])) {
    if (!entry.startsWith(GITLINK_MODE)) continue;
    const submodule = join(folder, entry.slice(entry.indexOf("\t") + 1));
    if (exists(join(submodule, ".git"))) links.push(...await linksUnder(git, submodule));
  }
  return links;
}

/** Points the links that were read at `from` to `to`. `git worktree repair` would also rewrite other worktrees. */
export async function relink(git: Git, registration: string, links: Link[], from: string, to: string): Promise<void> {
  const moved = (path: string): string => contains(from, path) ? join(to, relative(from, path)) : path;
  const [record, dotGit] = [join(registration, "gitdir"), join(to, ".git")];
  writeAtomically(record, `${isAbsolute(readText(record) ?? "") ? dotGit : relative(registration, dotGit)}\n`);
  for (const link of links) {
    const [folder, gitDir] = [moved(link.folder), moved(link.gitDir)];
    const text = `gitdir: ${link.isRelative ? relative(folder, gitDir) : gitDir}\n`;
    if (readText(join(folder, ".git")) !== text) writeAtomically(join(folder, ".git"), text);
  }
  for (const { folder, gitDir, configs } of links) {
    const way = relative(moved(gitDir), moved(folder));
    for (const file of configs) await git.run(["config", "--file", moved(file), "core.worktree", way]);
  }
}

/** Whether a path is the worktree's own, in this or another spelling. */
export function isPlaceOf({ path }: Worktree, other: string): boolean {
  return holdingTest(path)(other) && holdingTest(other)(path);
}

export function assertMovable(repo: Repo, worktree: Worktree, to: string): void {
  assertUnlocked(worktree);
  const refuse = (reason: string, hint: string): never => {
    throw new WtError(`Cannot move ${nameOf(worktree)} to ${repo.host.showPath(to)}: ${reason}`, hint);
  };
  if (worktree.main || contains(worktree.path, repo.commonDir)) refuse("it holds the repository", "Move it by hand.");
  const [nested] = worktreesInside(repo, worktree.path);
  if (nested) refuse(`the worktree of ${nameOf(nested)} lies inside it`, "Move that one out first.");
  if (holdingTest(worktree.path)(to)) refuse("that is inside the worktree itself", "Choose another path.");
  if (!isVacant(to) || repo.worktrees.map(({ path }) => path).some(holdingTest(to))) {
    refuse("the path is taken", "Free it first.");
  }
}
