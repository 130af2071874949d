// The rendered strings that both schemas hold.
import { lacksStatus, type Row } from "../../status/row.ts";
import { plainStatusline, statusSymbols } from "../../status/symbols.ts";
import { worktrunkLine } from "../../status/worktrunk_line.ts";

export function statuslineOf(row: Row): string {
  return row.likeWorktrunk ? worktrunkLine(row) : plainStatusline(row);
}

/** Worktrunk's JSON has two symbols that its table lacks. */
export function listedSymbols(row: Row): string {
  const { changes, ...rest } = statusSymbols(row);
  if (row.likeWorktrunk && lacksStatus(row)) return "";
  const unlisted = row.likeWorktrunk ? [row.changes?.renamed && "»", row.changes?.deleted && "✘"] : [];
  return [changes, ...unlisted, ...Object.values(rest)].filter(Boolean).join("");
}
