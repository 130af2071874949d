// Reads the tables of a page.
import { BLOCK, textOf } from "./pages.ts";

export interface Table {
  /** The page and the heading above it, as in a link. */
  place: string;
  header: string[];
  rows: string[][];
}

export function tablesOf(page: string): Table[] {
  return textOf(page).replace(BLOCK, "").split(/^#+ /m).flatMap((section) => {
    const anchor = section.split("\n")[0].toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-");
    return (section.match(/(^\|.*\n)+/gm) ?? []).map((table) => {
      const [header, , ...rows] = table.trim().split("\n")
        .map((line) => line.split(/(?<!\\)\|/).slice(1, -1).map((cell) => cell.trim()));
      return { place: `${page}#${anchor}`, header, rows };
    });
  });
}

/** What a cell has in backticks. */
export function codeIn(cell: string) {
  return [...cell.matchAll(/`([^`]+)`/g)].map(([, code]) => code);
}
