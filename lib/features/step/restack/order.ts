import type { Session } from "../../../config/session.ts";
import { allLinks, basesBelow } from "../../../git/stack_links.ts";
import { compareText } from "../../../system/text.ts";

/** The stacked branches from `bottom` up, or all of them, each after its base. */
export async function stackedFrom({ repo }: Session, bottom: string | undefined): Promise<string[]> {
  const refs = await repo.refs();
  return allLinks(repo).filter(({ branch }) => refs.branch(branch))
    .map(({ branch }) => ({ branch, below: basesBelow(repo, branch) }))
    .filter(({ branch, below }) => bottom === undefined || branch === bottom || below.includes(bottom))
    .sort((a, b) => a.below.length - b.below.length || compareText(a.branch, b.branch))
    .map(({ branch }) => branch);
}
