// The tables of what wt has kept: past operations and reviews.
import { formatAge } from "./age.ts";
import type { Stream } from "./stream.ts";
import { paintSpans } from "./style.ts";
import { type Column, layOut } from "./table.ts";

export const RECORD_COLUMNS: Column<{ id: string; time: string }>[] = [
  { header: "Id", priority: 0, cell: ({ id }) => [{ text: id }] },
  { header: "Age", priority: 2, cell: ({ time }) => [{ text: formatAge((Date.now() - Date.parse(time)) / 1000) }] },
];

export function writeTable<R>(stream: Stream, columns: readonly Column<R>[], rows: readonly R[]): void {
  const { header, lines } = layOut(columns, rows, stream.size().columns);
  if (lines.length > 0) stream.styledLine([header, ...lines].map((line) => paintSpans(line, stream.color)).join("\n"));
}
