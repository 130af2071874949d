import type { Repo } from "../../../../git/repository.ts";

const SECTION = "worktrunk.hints";

export function shownHints(repo: Repo): string[] {
  return [...repo.config.section(SECTION).keys()].sort();
}

/** Returns the names that were there. */
export async function clearHints(repo: Repo, only?: string): Promise<string[]> {
  const names = shownHints(repo).filter((name) => only === undefined || name === only.toLowerCase());
  for (const name of names) await repo.config.unset(repo.git, `${SECTION}.${name}`);
  return names;
}
