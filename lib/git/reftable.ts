// Looks up a root ref, such as REVERT_HEAD, in git's reftable files. Asking git would cost a process for each worktree.
import { readText, unlessMissing } from "../system/files.ts";
import { join } from "../system/path.ts";

const REF_BLOCK = "r".charCodeAt(0);
const DELETION = 0;
const SYMBOLIC = 3;
const LONGEST_HEADER = 28;
/** Git may merge the tables between the reading of their list and of the files. */
const MOST_ATTEMPTS = 5;

interface RefRecord {
  name: string;
  deleted: boolean;
}

function readAt(file: Deno.FsFile, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  file.seekSync(offset, Deno.SeekMode.Start);
  for (let filled = 0; filled < length;) filled += file.readSync(bytes.subarray(filled)) ?? length;
  return bytes;
}

function textOf(bytes: Uint8Array): string {
  return String.fromCharCode(...bytes);
}

function numberOf(bytes: Uint8Array): number {
  return bytes.reduce((value, byte) => value * 256 + byte, 0);
}

function* recordsOf(block: Uint8Array, hashLength: number): Generator<RefRecord> {
  const end = block.length - 2 - 3 * numberOf(block.subarray(-2));
  let position = 0;
  const varint = (): number => {
    for (let value = 0;; value++) {
      const byte = block[position++] ?? 0;
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) return value;
    }
  };
  for (let name = ""; position < end;) {
    const [shared, lengthAndType] = [varint(), varint()];
    const type = lengthAndType % 8;
    name = name.slice(0, shared) + textOf(block.subarray(position, position += Math.floor(lengthAndType / 8)));
    // The update index.
    varint();
    const valueLength = type === SYMBOLIC ? varint() : type * hashLength;
    position += valueLength;
    yield { name, deleted: type === DELETION };
  }
}

/** Names are sorted, and capitals come before `refs/`, so little of a table is read however large it is. */
function findIn(path: string, wanted: string): RefRecord | undefined {
  using file = Deno.openSync(path);
  const header = readAt(file, 0, LONGEST_HEADER);
  const namesHash = header[4] !== 1;
  const hashLength = namesHash && textOf(header.subarray(24)) === "s256" ? 32 : 20;
  // The first block counts the file's header as its own.
  for (let start = 0, skip = namesHash ? LONGEST_HEADER : 24;; skip = 0) {
    const head = readAt(file, start + skip, 4);
    const length = numberOf(head.subarray(1));
    if (head[0] !== REF_BLOCK || length <= skip + 4) return undefined;
    for (const record of recordsOf(readAt(file, start, length).subarray(skip + 4), hashLength)) {
      if (record.name >= wanted) return record.name === wanted ? record : undefined;
    }
    const padded = readAt(file, start + length, 1)[0] === 0;
    start += padded ? Math.max(length, numberOf(header.subarray(5, 8))) : length;
  }
}

export function hasRootRef(gitDir: string, name: string): boolean {
  const folder = join(gitDir, "reftable");
  const lookUp = (): boolean => {
    const newestFirst = (readText(join(folder, "tables.list")) ?? "").split("\n").filter(Boolean).reverse();
    for (const table of newestFirst) {
      const record = findIn(join(folder, table), name);
      if (record) return !record.deleted;
    }
    return false;
  };
  for (let attempt = 1; attempt < MOST_ATTEMPTS; attempt++) {
    const found = unlessMissing(lookUp);
    if (found !== undefined) return found;
  }
  // A stack that stays broken is for git to report.
  return unlessMissing(lookUp) ?? false;
}
