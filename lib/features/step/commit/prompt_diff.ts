// The staged diff, at a size that a model can read. It goes through a file, and only what is kept is loaded.
import type { Git } from "../../../git/git.ts";
import { withTemporaryFolder } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { plural } from "../../../system/text.ts";

const LARGEST_DIFF = 400_000;
/** Enough of a file's diff to tell its name and what happened to it. */
const SMALLEST_SHARE = 400;
const CUT = "[the rest of this file's diff is left out]\n";
const LAST_NOTE_ROOM = 100;
const HEADER = "\ndiff --git ";
const LOCK_FILE =
  /(\.lockb?|[-.]lock\.(json|ya?ml)|\.lockfile|\/(go\.sum|npm-shrinkwrap\.json|\.terraform\.lock\.hcl))"?$/;

const DIFF_INDEX = [
  "diff-index",
  "--cached",
  "--ita-invisible-in-index",
  "--ignore-submodules=none",
  "--find-renames",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
];
const PINNED = { "core.quotePath": "false", "diff.suppressBlankEmpty": "false" };

/** One file's part of the diff, in bytes. */
interface Section {
  start: number;
  size: number;
  wanted: number;
}

function readAt(file: Deno.FsFile, start: number, length: number): Uint8Array {
  const buffer = new Uint8Array(length);
  file.seekSync(start, Deno.SeekMode.Start);
  return buffer.subarray(0, file.readSync(buffer) ?? 0);
}

function findSections(file: Deno.FsFile, total: number): Section[] {
  // One character for each byte, so that positions in the text are positions in the file.
  const decoder = new TextDecoder("latin1");
  const step = 1 << 18;
  const starts = [0];
  for (let offset = 0; offset < total; offset += step) {
    const text = decoder.decode(readAt(file, offset, step + HEADER.length - 1));
    for (let at = text.indexOf(HEADER); at >= 0; at = text.indexOf(HEADER, at + 1)) starts.push(offset + at + 1);
  }
  return starts.map((start, index) => {
    const size = (starts[index + 1] ?? total) - start;
    const [header = ""] = decoder.decode(readAt(file, start, Math.min(size, 2048))).split("\n", 1);
    return { start, size, wanted: LOCK_FILE.test(header) ? Math.min(size, SMALLEST_SHARE) : size };
  });
}

/** The most that one file may take, so that small files stay whole and large ones split the rest evenly. */
function fairShare(sections: readonly Section[], room: number): number {
  const sizes = sections.map(({ wanted }) => wanted).sort((a, b) => a - b);
  for (const [index, size] of sizes.entries()) {
    const share = Math.floor(room / (sizes.length - index));
    if (size > share) return Math.max(share, SMALLEST_SHARE);
    room -= size;
  }
  return Infinity;
}

function shorten(file: Deno.FsFile, total: number): string {
  const decoder = new TextDecoder();
  const sections = findSections(file, total);
  let room = LARGEST_DIFF - LAST_NOTE_ROOM;
  const share = fairShare(sections, room);
  const parts: string[] = [];
  for (const { start, size, wanted } of sections) {
    const length = Math.min(wanted, share);
    room -= length;
    if (room < 0) return `${parts.join("")}[${plural(sections.length - parts.length, "more file")} left out]`;
    const text = decoder.decode(readAt(file, start, length === size ? size : length - CUT.length));
    parts.push(length === size ? text : text.slice(0, text.lastIndexOf("\n") + 1) + CUT);
  }
  return parts.join("");
}

export function stagedDiff(git: Git, since: string): Promise<string> {
  return withTemporaryFolder(async (folder) => {
    const path = join(folder, "diff");
    await git.run([...DIFF_INDEX, "--patch", `--output=${path}`, since, "--"], { config: PINNED });
    using file = Deno.openSync(path);
    const { size } = file.statSync();
    const diff = size > LARGEST_DIFF ? shorten(file, size) : new TextDecoder().decode(readAt(file, 0, size));
    return diff.replace(/\n$/, "");
  });
}

export function stagedStat(git: Git, since: string): Promise<string> {
  return git.text([...DIFF_INDEX, "--stat=120,90,200", since, "--"], { config: PINNED });
}
