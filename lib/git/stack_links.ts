// Which branch a branch is stacked on. It lies in `branch.<name>`, which git itself renames and deletes with the branch.
import type { Repo } from "./repository.ts";

export interface StackLink {
  /** Absent once the branches below are gone, and the default branch is next. */
  base?: string;
  /** The base's commit that the branch was last built on. */
  builtOn: string;
}

export function linkKey(branch: string): string {
  return `branch.${branch}.wt-base`;
}

/** The first word is the version. */
export function linkText({ base, builtOn }: StackLink): string {
  return `1 ${builtOn} ${base ?? ""}`.trimEnd();
}

export function linkOf({ config }: Repo, branch: string): StackLink | undefined {
  const [, builtOn, base] = /^1 ([0-9a-f]{40,64})(?: (\S+))?$/.exec(config.get(linkKey(branch)) ?? "") ?? [];
  return builtOn === undefined ? undefined : { base: base === branch ? undefined : base, builtOn };
}

/** The branch that this one is stacked on. Plain git may have deleted it since. */
export function baseOf(repo: Repo, branch: string): string | undefined {
  return linkOf(repo, branch)?.base;
}

/** The base, its base and so on. A cycle ends before it repeats. */
export function basesBelow(repo: Repo, branch: string): string[] {
  const chain = [branch];
  for (let base = baseOf(repo, branch); base && !chain.includes(base); base = baseOf(repo, base)) chain.push(base);
  return chain.slice(1);
}

export function allLinks(repo: Repo): (StackLink & { branch: string })[] {
  return repo.config.keys().flatMap((key) => {
    const branch = /^branch\.(.+)\.wt-base$/.exec(key)?.[1] ?? "";
    const link = linkOf(repo, branch);
    return link ? [{ ...link, branch }] : [];
  });
}

export function linksTo(repo: Repo, base: string): (StackLink & { branch: string })[] {
  return allLinks(repo).filter((link) => link.base === base);
}

/** Also clears what a deleted branch of that name has left, which could close a cycle. */
export async function linkNewBranch(repo: Repo, branch: string, link: StackLink | undefined): Promise<void> {
  const { config, git } = repo;
  for (const { branch: orphan, builtOn } of linksTo(repo, branch)) {
    await config.set(git, linkKey(orphan), linkText({ builtOn }));
  }
  if (link) await config.set(git, linkKey(branch), linkText(link));
  else if (linkOf(repo, branch)) await config.unset(git, linkKey(branch));
}
