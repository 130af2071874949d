import type { Git } from "../../git/git.ts";
import { objectSizes } from "../../git/objects.ts";

const BATCH_BYTES = 8 << 20;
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
  const sizes = await objectSizes(git, shas);
  const waiting = shas.map((sha, index) => ({ sha, size: sizes[index] ?? Infinity }))
    .filter(({ size }) => size <= mostBytes);
  const outlines = new Map<string, Outline>();
  while (waiting.length > 0) {
    let total = 0;
    const batch = waiting.splice(0, waiting.findIndex(({ size }) => (total += size) > BATCH_BYTES) + 1 || Infinity);
    const { bytes } = await git.run(["cat-file", "--batch"], { input: batch.map(({ sha }) => `${sha}\n`).join("") });
    let end = -1;
    for (const { sha, size } of batch) {
      const start = bytes.indexOf(NEWLINE, end + 1) + 1;
      outlines.set(sha, outlineOf(bytes.subarray(start, end = start + size)));
    }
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
