import { extendedMatch, Fzf } from "../../../deps/fuzzy.ts";
import type { Entry } from "./entries.ts";
import type { Match } from "./state.ts";

/** The gutter's symbols, which narrow the list when they start a query. */
const GUTTERS: Record<string, (entry: Entry) => unknown> = {
  "@": ({ row }) => row?.isCurrent,
  "+": ({ row }) => row?.worktree && !row.isCurrent && !row.isPrimary,
};

/** The best match first. A name that was typed in full beats any other. */
function byName(entries: Entry[], query: string): Match[] {
  const isExact = ({ entry }: Match): number => Number(entry.label === query);
  return new Fzf(entries, { selector: (entry: Entry): string => entry.text, match: extendedMatch }).find(query)
    .map(({ item, positions }: { item: Entry; positions: Set<number> }): Match => ({ entry: item, positions }))
    .sort((a: Match, b: Match) => isExact(b) - isExact(a));
}

/** Names go first, since paths have most of their letters in common. */
export function fuzzyFilter(entries: Entry[], query: string): Match[] {
  const named = byName(entries, query);
  if (named.length > 0) return named;
  const typed = query.trim();
  const inGutter = GUTTERS[typed.charAt(0)];
  if (inGutter) return byName(entries.filter(inGutter), typed.slice(1));
  return entries.filter(({ row }) => row?.worktree?.path.includes(typed)).map((entry) => ({ entry }));
}
