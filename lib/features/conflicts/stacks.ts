import type { Repo } from "../../git/repository.ts";
import { basesBelow, linkOf } from "../../git/stack_links.ts";
import type { Landing } from "./landing.ts";

/** Where two sides part that build on the same work, which the target lacks. */
export interface Fork {
  commit: string;
  /** The base, if one is the other's. */
  first: Landing;
  second: Landing;
}

/** The commit of `base` beneath `above`, which `base` may have rewritten since. */
function builtOn(repo: Repo, { side: { name } }: Landing, base: Landing): string | undefined {
  return [name, ...basesBelow(repo, name)].map((branch) => linkOf(repo, branch))
    .find((link) => link?.base === base.side.name)?.builtOn;
}

export function isStackedOn(repo: Repo, above: Landing, { side }: Landing): boolean {
  if (basesBelow(repo, above.side.name).includes(side.name)) return true;
  return above.commits.indexOf(side.head) > 0 && !basesBelow(repo, side.name).includes(above.side.name);
}

/** For each side, the others that it is stacked on: by a remembered base, or by holding their last commit. */
export function findStacks(repo: Repo, landings: readonly Landing[]): Map<string, Set<string>> {
  return new Map(landings.map((above) => [
    above.side.name,
    new Set(landings.filter((base) => isStackedOn(repo, above, base)).map(({ side }) => side.name)),
  ]));
}

export function forkOf(repo: Repo, a: Landing, b: Landing): Fork | undefined {
  const [first, second] = isStackedOn(repo, a, b) ? [b, a] : [a, b];
  const shared = new Set([...first.commits, builtOn(repo, second, first)]);
  const commit = second.commits.find((each) => shared.has(each));
  return commit === undefined ? undefined : { commit, first, second };
}

/** A branch that has added nothing to its base has nothing of its own to land. */
export function withoutEmptyTops(repo: Repo, landings: readonly Landing[]): Landing[] {
  return landings.filter((top) => {
    const bases = basesBelow(repo, top.side.name);
    return !landings.some(({ side, commits }) => bases.includes(side.name) && commits.includes(top.side.id));
  });
}
