import type { Row } from "../../../status/row.ts";
import { singleLine } from "../../../system/text.ts";
import type { Message } from "../../../terminal/messages.ts";
import type { Frame } from "../../../terminal/screen.ts";
import { paint, paintSpans, type Span, type Style } from "../../../terminal/style.ts";
import { type Column, layOut } from "../../../terminal/table.ts";
import { fit, spansWidth, textWidth } from "../../../terminal/width.ts";
import { fitColored, wrap } from "./colored.ts";
import { DIVIDER, layoutOf, type Size } from "./layout.ts";
import type { PreviewKind } from "./previews.ts";
import { clamp, type Match, type PickerState } from "./state.ts";

const TAB_TITLES: Record<PreviewKind, string> = {
  changes: "Changes",
  log: "Log",
  branch: "Branch diff",
  committed: "Committed",
  upstream: "Upstream",
  summary: "Summary",
  request: "PR",
  comments: "Comments",
};
/** With the rank in which each is left out of a narrow terminal, highest first. */
const HINTS: [string, string, number][] = [
  ["Enter", "switch", 0],
  ["Tab", "preview", 2],
  ["Ctrl-u/d", "scroll", 5],
  ["Alt-p", "hide", 7],
  ["Alt-c", "create", 3],
  ["Alt-x", "remove", 4],
  ["Alt-r", "refresh", 6],
  ["Esc", "quit", 1],
];
const NOTICE_STYLES: Partial<Record<Message["kind"], Style>> = { success: "green", warning: "yellow", error: "red" };
/** Up to here, all entries set the columns' widths, so that filtering and scrolling do not shift them. */
const MOST_MEASURED = 150;

function highlighted({ entry, positions }: Match, style: Style | undefined): Span[] {
  if (!positions) return [{ text: entry.label, style }];
  const spans: Span[] = [];
  let offset = 0;
  for (const text of entry.label.match(/.[\p{M}\p{Emoji_Modifier}]*(?:\u200d.\p{M}*)*/gsu) ?? []) {
    spans.push({ text, style: positions.has(offset) ? "magenta" : style });
    offset += text.length;
  }
  return spans;
}

function matchColumn(column: Column<Row>): Column<Match> {
  const cell = (match: Match): Span[] => {
    const { row, request } = match.entry;
    const spans = row ? column.cell(row) : [];
    if (column.priority > 0) {
      return request && column.header === "Message" ? [{ text: singleLine(request.branch), style: "dim" }] : spans;
    }
    const [gutter = { text: "  " }, ...name] = spans;
    return [gutter, ...highlighted(match, request?.draft ? "dim" : name.at(-1)?.style)];
  };
  const { repeats } = column;
  return { ...column, cell, repeats: repeats && (({ entry: { row } }) => !row || repeats(row)) };
}

function drawList(state: PickerState, columns: Column<Row>[], size: Size, color: boolean): string[] {
  const { entries, matches, index, query } = state;
  const top = clamp(index - Math.floor(size.rows / 2), matches.length - size.rows);
  const shown = matches.slice(top, top + size.rows);
  const measured = entries.length > MOST_MEASURED ? [] : entries.map((entry) => ({ entry }));
  const { header, lines } = layOut(columns.map(matchColumn), [...shown, ...measured], size.columns - 2);
  const body = lines.slice(0, shown.length).map((line, offset) => {
    if (top + offset !== index) return `  ${paintSpans(line, color)}`;
    const bright = line.map((span) => span.style === "dim" ? { ...span, style: undefined } : span);
    const text = paintSpans(bright, color);
    return paint("> ", "cyan", color) + paint(text.replaceAll("\x1b[0m", "\x1b[0m\x1b[1m"), "bold", color);
  });
  const empty = query.trim() === "" ? "Nothing to show" : `No match. Alt-c creates the branch ${query.trim()}`;
  return [`  ${paintSpans(header, color)}`, ...body.length > 0 ? body : [paint(`    ${empty}`, "dim", color)]]
    // A cell's link would be cut in two with its line.
    .map((line) => line.replace(/\x1b\]8;;[^\x1b]*\x1b\\/g, ""));
}

function drawPrompt({ query, matches, entries }: PickerState, width: number): { spans: Span[]; cursor: number } {
  const count = ` ${matches.length}/${entries.length}`;
  const room = Math.max(0, width - 2 - count.length);
  const tail = [...query];
  while (tail.length > 0 && textWidth(tail.join("")) >= room) tail.shift();
  const typed = tail.join("");
  const field = fit([query === "" ? { text: "Type to filter", style: "dim" } : { text: typed }], room);
  return {
    spans: [{ text: "» ", style: "cyan" }, ...field, { text: count, style: "dim" }],
    cursor: 2 + textWidth(typed),
  };
}

function drawPreview({ tab, tabs: kinds, preview, scroll }: PickerState, size: Size, color: boolean): string[] {
  const tabs = kinds.map((kind, index): Span => {
    const text = index === tab || size.columns >= 12 * kinds.length
      ? `${index + 1} ${TAB_TITLES[kind]}`
      : `${index + 1}`;
    return index === tab ? { text: color ? ` ${text} ` : `[${text}]`, style: "inverse" } : { text: ` ${text} ` };
  });
  const top = clamp(scroll, preview.length - size.rows);
  const position = preview.length > size.rows ? ` ${top + size.rows}/${preview.length}` : "";
  const rule = "─".repeat(Math.max(0, size.columns - spansWidth(tabs) - position.length - 1));
  const bar = paintSpans([{ text: "─", style: "dim" }, ...tabs, { text: rule + position, style: "dim" }], color);
  return [bar, ...preview.slice(top, top + size.rows)];
}

function drawFooter({ notice }: PickerState, width: number, color: boolean): string[] {
  if (notice) {
    const lines = (text: string, style: Style | undefined): string[] =>
      wrap(singleLine(text), width).slice(0, 3).map((line) => paint(line, style, color));
    return [...lines(notice.message, NOTICE_STYLES[notice.kind]), ...notice.hint ? lines(notice.hint, "dim") : []];
  }
  const upTo = (most: number): Span[] =>
    HINTS.filter(([, , rank]) => rank <= most)
      .flatMap(([key, what]): Span[] => [{ text: ` ${key}`, style: "cyan" }, { text: ` ${what} `, style: "dim" }]);
  const fitting = HINTS.map((_, rank) => upTo(rank)).findLast((spans) => spansWidth(spans) <= width);
  return [paintSpans(fitting ?? [], color)];
}

export function draw(state: PickerState, columns: Column<Row>[], size: Size, color: boolean): Frame {
  const { list, preview, beside } = layoutOf(size, state.entries.length, state.previewShown);
  const block = (lines: string[], width: number, height: number): string[] =>
    Array.from({ length: height }, (_, index) => fitColored(lines[index] ?? "", width));
  const { spans, cursor } = drawPrompt(state, list.columns);
  const left = block([paintSpans(spans, color), ...drawList(state, columns, list, color)], list.columns, list.rows + 2);
  const right = preview ? block(drawPreview(state, preview, color), preview.columns, preview.rows + 1) : [];
  const body = beside ? left.map((line, at) => line + paint(DIVIDER, "dim", color) + right[at]) : [...left, ...right];
  const footer = drawFooter(state, size.columns, color).map((line) => fitColored(line, size.columns));
  return { lines: [...body.slice(0, Math.max(1, size.rows - footer.length)), ...footer].slice(0, size.rows), cursor };
}
