import { extendedMatch, Fzf } from "../../../deps/fuzzy.ts";
import type { Entry } from "./entries.ts";
import type { Match } from "./state.ts";

/** The best match first. A name that was typed in full beats any other. */
export function fuzzyFilter(entries: Entry[], query: string): Match[] {
  const isExact = ({ entry }: Match): number => Number(entry.label === query);
  return new Fzf(entries, { selector: (entry: Entry): string => entry.text, match: extendedMatch }).find(query)
    .map(({ item, positions }: { item: Entry; positions: Set<number> }): Match => ({ entry: item, positions }))
    .sort((a: Match, b: Match) => isExact(b) - isExact(a));
}
