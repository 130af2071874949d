import { extendedMatch, Fzf } from "../../../deps/fuzzy.ts";
import { marksOf, stateWord } from "../../../status/agent_cells.ts";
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

/** By the start of an agent's state, or a part of the marker or of the agents' symbols. */
function isMarked({ row }: Entry, word: string): boolean {
  const [{ agents = [], marker } = {}, wanted] = [row, word.toLowerCase()];
  const marks = marksOf(agents, marker).toLowerCase();
  return agents.flatMap((agent) => [agent.state, stateWord(agent)]).some((state) => state.startsWith(wanted)) ||
    (marks !== "" && marks.includes(wanted));
}

/** A word that starts with a colon, as no branch can, asks for a state or a marker. */
export function fuzzyFilter(entries: Entry[], query: string): Match[] {
  const words = query.split(" ");
  const marks = words.filter((word) => word.startsWith(":")).map((word) => word.slice(1));
  const marked = entries.filter((entry) => marks.every((mark) => isMarked(entry, mark)));
  const rest = words.filter((word) => !word.startsWith(":")).join(" ");
  return rest.trim() === "" ? marked.map((entry) => ({ entry })) : byText(marked, rest);
}

/** Names go first, since paths have most of their letters in common. */
function byText(entries: Entry[], query: string): Match[] {
  const named = byName(entries, query);
  if (named.length > 0) return named;
  const typed = query.trim();
  const inGutter = GUTTERS[typed.charAt(0)];
  if (inGutter) return byName(entries.filter(inGutter), typed.slice(1));
  return entries.filter((entry) => entry.row?.worktree?.path.includes(typed) || isMarked(entry, typed)).map((
    entry,
  ) => ({ entry }));
}
