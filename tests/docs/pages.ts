import { join, relative } from "node:path";
import { PROJECT, read } from "../support/sandbox.ts";

/** Paths from the project's root. */
export function filesUnder(folder: string): string[] {
  return [...Deno.readDirSync(join(PROJECT, folder))].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesUnder(join(folder, name)) : [relative(PROJECT, join(PROJECT, folder, name))]
  ).sort();
}

export const PAGES = ["README.md", ...filesUnder("docs").filter((path) => path.endsWith(".md"))];

export function textOf(path: string) {
  return read(join(PROJECT, path));
}

/** A fenced block. Its groups are its tag and its lines. */
export const BLOCK = /^```(\w*)\n([^]*?)^```$/gm;
