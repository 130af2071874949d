// Keeps a stack together when one of its branches is deleted.
import { findDefaultBranch } from "../git/default_branch.ts";
import type { Repo } from "../git/repository.ts";
import { baseOf, linkKey, linksTo, linkText, type StackLink } from "../git/stack_links.ts";
import type { Journal } from "../safety/journal.ts";
import { replaceSetting } from "../safety/steps/settings.ts";
import { noteRewrite, readRewrites } from "../git/stacks/rewrites.ts";
import { absorbed, rewritesInReflog } from "../git/stacks/rewrites_by_git.ts";

export function relink(journal: Journal, branch: string, link: StackLink | undefined): Promise<void> {
  return replaceSetting(journal, branch, linkKey(branch), link ? [linkText(link)] : []);
}

/** Comes before a branch is deleted, since its tip and its reflog tell what became of the commits that others build on. */
export async function noteHistoryOf(repo: Repo, branch: string): Promise<void> {
  const noted = readRewrites(repo);
  const wasPaused = noted.some((rewrite) => rewrite.branch === branch && !rewrite.into);
  if (!wasPaused && linksTo(repo, branch).length === 0) return;
  const [refs, trunk] = await Promise.all([repo.refs(), findDefaultBranch(repo)]);
  const found = await rewritesInReflog(repo, branch, noted);
  const tip = refs.branch(branch)?.sha;
  for (const holder of new Set([refs.branch(trunk)?.sha, refs.upstreamOf(trunk)?.sha])) {
    if (tip && holder) found.push(...await absorbed(repo, branch, tip, holder));
  }
  for (const rewrite of found) noteRewrite(repo, rewrite);
}

/** The branches that were stacked on a deleted one move to its base. */
export async function handDownLinks(journal: Journal, deleted: string): Promise<void> {
  const { repo } = journal.session;
  for (const { branch, builtOn } of linksTo(repo, deleted)) {
    await relink(journal, branch, { base: baseOf(repo, deleted), builtOn });
  }
}
