// The cells that the table and the statusline share, and their order in the statusline.
import type { CiState } from "../forge/ci_states.ts";
import { singleLine } from "../system/text.ts";
import type { Span, Style } from "../terminal/style.ts";
import { countsOf, type Row } from "./row.ts";
import { ciLabel, commitPair, labelOf, linePair, type Pair, statusSymbols, upstreamPair } from "./symbols.ts";

const CI_STYLES: Record<CiState, Style | undefined> = {
  passed: "green",
  running: "blue",
  failed: "red",
  conflicts: "yellow",
  "no-ci": undefined,
  error: "yellow",
};

export function text(value: string | null | undefined, style?: Style): Span[] {
  return value ? [{ text: singleLine(value), style }] : [];
}

export function pairSpans([gain, loss]: Pair): Span[] {
  return [...text(gain, "green"), ...gain && loss ? [{ text: " " }] : [], ...text(loss, "red")];
}

export function statusSpans(row: Row): Span[] {
  const { changes, worktree, main, upstream, marker } = statusSymbols(row);
  return [
    ...text(changes, "cyan"),
    ...text(worktree, worktree === "✘" ? "red" : worktree === "/" ? "dim" : "yellow"),
    ...text(main, main === "✗" ? "yellow" : undefined),
    ...text(upstream, "dim"),
    ...marker ? [{ text: ` ${marker}` }] : [],
  ];
}

export function urlSpans({ url, urlActive }: Row): Span[] {
  return url ? [{ text: singleLine(url), url, style: urlActive === false ? "dim" : undefined }] : [];
}

export function ciSpans(row: Row): Span[] {
  const { ci } = row;
  return ci && ciLabel(row)
    ? [{ text: ciLabel(row), url: ci.url, style: ci.stale ? "dim" : CI_STYLES[ci.status] }]
    : [];
}

function marked(mark: string, spans: Span[]): Span[] {
  return spans.length > 0 ? [{ text: mark }, ...spans] : [];
}

export function statuslineCells(row: Row): Span[][] {
  return [
    text(labelOf(row), "bold"),
    statusSpans(row),
    marked("@", pairSpans(linePair(row.changes?.diff))),
    pairSpans(commitPair(row)),
    marked("^", pairSpans(linePair(countsOf(row)?.diff))),
    pairSpans(upstreamPair(row)),
    ciSpans(row),
    urlSpans(row),
  ];
}
