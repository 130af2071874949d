import { withTemporaryFolder } from "../system/files.ts";
import { join } from "../system/path.ts";
import type { Git } from "./git.ts";

/** A commit's files, by path. */
export type Tree = Map<string, { mode: string; sha: string }>;

const BATCH_BYTES = 8 << 20;
const NEWLINE = 0x0a;

/** No commit has no files. */
export async function readTree(git: Git, commit: string | undefined): Promise<Tree> {
  const records = commit === undefined ? [] : await git.fields(["ls-tree", "-r", "-z", "--full-tree", commit]);
  return new Map(records.map((record) => {
    const tab = record.indexOf("\t");
    const [mode = "", , sha = ""] = record.slice(0, tab).split(" ");
    return [record.slice(tab + 1), { mode, sha }];
  }));
}

/** Each object's size, in order; `undefined` for one that is missing. */
export async function objectSizes(git: Git, objects: readonly string[]): Promise<(number | undefined)[]> {
  if (objects.length === 0) return [];
  const lines = await git.lines(["cat-file", "--batch-check=%(objectsize)"], { input: `${objects.join("\n")}\n` });
  return lines.map((line) => /^\d+$/.test(line) ? Number(line) : undefined);
}

/** Gives each item with its blob's bytes, or without if that is missing or over `mostBytes`, which is 8 MB or more. */
export async function* readBlobs<T extends { sha: string }>(
  git: Git,
  items: readonly T[],
  mostBytes: number,
): AsyncGenerator<[T, Uint8Array | undefined]> {
  const sizes = await objectSizes(git, items.map(({ sha }) => sha));
  for (let first = 0, end = 1; first < items.length; first = end++) {
    let bytes = sizes[first] ?? Infinity;
    while (end < items.length && (bytes += sizes[end] ?? Infinity) <= BATCH_BYTES) end++;
    const batch = items.slice(first, end);
    if (batch[0] && (sizes[first] ?? Infinity) > mostBytes) {
      yield [batch[0], undefined];
      continue;
    }
    const { bytes: output } = await git.run(["cat-file", "--batch"], {
      input: batch.map(({ sha }) => `${sha}\n`).join(""),
    });
    let offset = 0;
    for (const [position, item] of batch.entries()) {
      const start = output.indexOf(NEWLINE, offset) + 1;
      offset = start + (sizes[first + position] ?? 0) + 1;
      yield [item, output.subarray(start, offset - 1)];
    }
  }
}

/** Writes blobs, unfiltered, to private files in `git`'s directory, and gives each item with its file. */
export async function* unpackBlobs<T extends { sha: string }>(
  git: Git,
  items: readonly T[],
): AsyncGenerator<[T, string]> {
  const file = join(git.directory, "blob");
  for await (const [item, bytes] of readBlobs(git, items, BATCH_BYTES)) {
    if (bytes) Deno.writeFileSync(file, bytes, { mode: 0o600 });
    // One that is too large to pass through memory, or missing, is left to git.
    yield [item, bytes ? file : join(git.directory, await git.text(["unpack-file", item.sha]))];
  }
}

/** Merges two versions of a text and stores the result. `undefined` means a conflict, or a binary file. */
export function mergeBlobs(git: Git, ours: string, base: string, theirs: string): Promise<string | undefined> {
  if (ours === base || ours === theirs) return Promise.resolve(theirs);
  if (theirs === base) return Promise.resolve(ours);
  return withTemporaryFolder(async (folder) => {
    for (const blob of [ours, base, theirs]) {
      Deno.writeFileSync(join(folder, blob), (await git.run(["cat-file", "blob", blob])).bytes);
    }
    const { code } = await git.attempt(["merge-file", "-q", ...[ours, base, theirs].map((blob) => join(folder, blob))]);
    return code === 0 ? git.text(["hash-object", "-w", "--no-filters", join(folder, ours)]) : undefined;
  });
}

/** Whether all that a commit leads to is there. What the branches lead to is taken on trust. */
export async function isWhole(git: Git, ...commits: string[]): Promise<boolean> {
  const walk = ["rev-list", "--objects", "--quiet", "--missing=allow-promisor", "--stdin", "--not", "--branches"];
  return (await git.attempt(walk, { input: `${commits.join("\n")}\n` })).code === 0;
}
