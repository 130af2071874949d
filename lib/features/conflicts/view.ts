import { plural, visible } from "../../system/text.ts";
import type { Span } from "../../terminal/style.ts";
import { type Column, layOut } from "../../terminal/table.ts";
import type { ConflictPair, ConflictReport } from "./report.ts";

const MOST_FILES = 10;
const INDENT = " ".repeat("conflict  ".length);

/** A name keeps to its line, and still shows what is in it. */
function spelledOut(name: string): string {
  return visible(name).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
}

function pairLines({ a, b, status, files }: ConflictPair): Span[][] {
  const more = files.length - MOST_FILES;
  return [
    [
      { text: status.padEnd(INDENT.length), style: status === "conflict" ? "red" : "yellow" },
      { text: spelledOut(a), style: "bold" },
      { text: " ↔ ", style: "dim" },
      { text: spelledOut(b), style: "bold" },
    ],
    ...files.slice(0, MOST_FILES).map((file) => [{ text: `${INDENT}  ${spelledOut(file)}` }]),
    ...more > 0 ? [[{ text: `${INDENT}  and ${more} more; --format=json lists all`, style: "dim" as const }]] : [],
  ];
}

function orderLines({ pairs, order }: ConflictReport): Span[][] {
  const count = (name: string, status: ConflictPair["status"]): string => {
    const found = pairs.filter((pair) => pair.status === status && (pair.a === name || pair.b === name)).length;
    return found > 0 ? plural(found, status) : "";
  };
  const digits = String(order.length).length;
  const column = (cell: (name: string) => Span): Column<string> => ({
    header: "",
    priority: 0,
    optional: true,
    cell: (name) => [cell(name)],
  });
  const columns = [
    column((name) => ({ text: `${String(order.indexOf(name) + 1).padStart(digits + 2)}. ${spelledOut(name)}` })),
    column((name) => ({ text: count(name, "conflict"), style: "red" })),
    column((name) => ({ text: count(name, "overlap"), style: "yellow" })),
  ];
  return [
    ...pairs.length > 0 ? [[]] : [],
    [{ text: "Landing order", style: "bold" }],
    ...layOut(columns, order, undefined).lines,
  ];
}

/** Each pair with its files, then the landing order. */
export function conflictLines(report: ConflictReport): Span[][] {
  return [...report.pairs.flatMap(pairLines), ...report.order.length > 1 ? orderLines(report) : []];
}
