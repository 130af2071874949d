import type { Git } from "../../git/git.ts";
import { readBlobs } from "../../git/objects.ts";

const NEWLINE = 0x0a;
const HEAD_BYTES = 1000;

export interface Outline {
  /** In lines. */
  length: number;
  /** How it begins. */
  head: string;
}

function outlineOf(bytes: Uint8Array): Outline {
  let length = bytes.length > 0 && bytes.at(-1) !== NEWLINE ? 1 : 0;
  for (let end = bytes.indexOf(NEWLINE); end >= 0; end = bytes.indexOf(NEWLINE, end + 1)) length++;
  return { length, head: new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES)) };
}

/** By blob. Those of more than `mostBytes` are left out. */
export async function readOutlines(
  git: Git,
  shas: readonly string[],
  mostBytes: number,
): Promise<Map<string, Outline>> {
  const outlines = new Map<string, Outline>();
  for await (const [{ sha }, bytes] of readBlobs(git, shas.map((sha) => ({ sha })), mostBytes)) {
    if (bytes) outlines.set(sha, outlineOf(bytes));
  }
  return outlines;
}

/** Split as the rows of a diff are. */
export async function readLines(git: Git, sha: string): Promise<string[]> {
  const { bytes } = await git.run(["cat-file", "blob", sha]);
  const lines = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).split("\n");
  if (lines.at(-1) === "") lines.pop();
  return lines.map((line) => line.replace(/\r$/, ""));
}
