import { parsePatch } from "../../deps/patch.ts";
import type { FilePatch, Limits } from "../../git/patches.ts";
import { GITLINK_MODE, SYMLINK_MODE } from "../../git/status.ts";
import type { Outline } from "./blobs.ts";
import { type Attributes, whyGenerated } from "./generated.ts";
import type { ChangedFile, Row } from "./model.ts";
import type { Replay } from "./replay.ts";

export const DIFF_LIMITS: Limits = { lines: 100_000, bytes: 20_000_000 };

const KINDS: Record<string, string> = {
  "100644": "a plain file",
  "100755": "an executable file",
  [SYMLINK_MODE]: "a symlink",
  [GITLINK_MODE]: "a submodule",
};

function rowsOf(patch: string): Row[] {
  const start = patch.indexOf("\n@@ ");
  if (start < 0) return [];
  const headings = patch.match(/(?<=\n)@@ [^\n]*/g) ?? [];
  return (parsePatch(patch.slice(start + 1))[0]?.hunks ?? []).flatMap(({ oldStart, newStart, lines }, position) => {
    const rows: Row[] = [{ kind: "hunk", text: headings[position] ?? "" }];
    for (const line of lines) {
      const text = line.slice(1).replace(/\r$/, "");
      if (line[0] === "+") rows.push({ kind: "added", text, new: newStart++ });
      else if (line[0] === "-") rows.push({ kind: "deleted", text, old: oldStart++ });
      else if (line[0] === " ") rows.push({ kind: "context", text, old: oldStart++, new: newStart++ });
      else Object.assign(rows.at(-1) ?? {}, { unterminated: true });
    }
    return rows;
  });
}

function isBinary({ patches }: FilePatch): boolean {
  return patches.some((patch) => patch.includes("\nBinary files "));
}

/** Whether it is a text before and after, so that its patch may leave lines out. */
export function hasContext(file: FilePatch): boolean {
  return [file.oldMode, file.mode].every((mode) => mode?.startsWith("100")) && !isBinary(file);
}

function notesOn(file: FilePatch, rows: Row[], { undiffed }: Attributes = {}): string[] {
  const { path, oldPath, oldMode, mode, patches } = file;
  const binary = isBinary(file);
  const blank = rows.length === 0 && !binary;
  const kind = mode ?? oldMode ?? "";
  const has = (pattern: RegExp): boolean => patches.some((patch) => pattern.test(patch));
  return [
    binary && undiffed && "Not shown: .gitattributes marks the file as binary or -diff.",
    binary && !undiffed && `Not shown: the file is binary, or larger than ${DIFF_LIMITS.bytes / 1e6} MB.`,
    blank && !(oldMode && mode) && "The file is empty.",
    blank && path !== oldPath && "The content is the same.",
    oldMode && mode && oldMode !== mode
      ? `It was ${KINDS[oldMode]}, and is now ${KINDS[mode]}.`
      : kind !== "100644" && (kind !== "100755" || !oldMode) && `It is ${KINDS[kind]}.`,
    oldMode && mode && has(/\n\+[^\n]*\r\n/) !== has(/\n-[^\n]*\r\n/) && !has(/\n [^\n]*\r\n/) &&
    "Line ends change between LF and CRLF.",
  ].filter((note) => typeof note === "string");
}

export function changedFile(file: FilePatch, attributes?: Attributes, outline?: Outline): ChangedFile {
  const { path, oldPath, oldMode, mode } = file;
  const rows = file.patches.flatMap(rowsOf);
  const count = (wanted: Row["kind"]): number => rows.filter(({ kind }) => kind === wanted).length;
  const changed: ChangedFile = {
    path,
    oldPath: oldPath === path ? undefined : oldPath,
    status: !oldMode ? "added" : !mode ? "deleted" : oldPath === path ? "modified" : "renamed",
    notes: notesOn(file, rows, attributes),
    added: count("added"),
    deleted: count("deleted"),
    rows,
    // Git does not say whether a file that only moved is binary.
    length: hasContext(file) && !outline?.head.includes("\0") ? outline?.length : undefined,
  };
  return { ...changed, generated: whyGenerated(changed, attributes, outline?.head) };
}

/** Says why the old side of a file has conflict markers, and puts words in place of their hashes. */
export function explainConflict(file: ChangedFile, { conflicts, labels }: Replay): ChangedFile {
  if (!conflicts.includes(file.oldPath ?? file.path)) return file;
  const relabel = (row: Row): Row =>
    row.kind === "deleted"
      ? { ...row, text: row.text.replace(/(?<=^[<>]{7,} )[0-9a-f]+/, (hash) => labels.get(hash) ?? hash) }
      : row;
  const note = "What you reviewed conflicted with the target here. This shows how the conflict was resolved.";
  return { ...file, notes: [...file.notes, note], rows: file.rows.map(relabel) };
}
