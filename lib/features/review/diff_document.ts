import { parsePatch } from "../../deps/patch.ts";
import type { FilePatch, Limits } from "../../git/patches.ts";
import { GITLINK_MODE, SYMLINK_MODE } from "../../git/status.ts";
import type { ChangedFile, DiffDocument, Row } from "./model.ts";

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

function notesOn({ path, oldPath, oldMode, mode, patches }: FilePatch, rows: Row[]): string[] {
  const binary = patches.some((patch) => patch.includes("\nBinary files "));
  const blank = rows.length === 0 && !binary;
  const kind = mode ?? oldMode ?? "";
  const has = (pattern: RegExp): boolean => patches.some((patch) => pattern.test(patch));
  return [
    binary && `Not shown: the file is binary, or larger than ${DIFF_LIMITS.bytes / 1e6} MB.`,
    blank && !(oldMode && mode) && "The file is empty.",
    blank && path !== oldPath && "The content is the same.",
    oldMode && mode && oldMode !== mode
      ? `It was ${KINDS[oldMode]}, and is now ${KINDS[mode]}.`
      : kind !== "100644" && (kind !== "100755" || !oldMode) && `It is ${KINDS[kind]}.`,
    oldMode && mode && has(/\n\+[^\n]*\r\n/) !== has(/\n-[^\n]*\r\n/) && !has(/\n [^\n]*\r\n/) &&
    "Line ends change between LF and CRLF.",
  ].filter((note) => typeof note === "string");
}

function changedFile(file: FilePatch): ChangedFile {
  const { path, oldPath, oldMode, mode } = file;
  const rows = file.patches.flatMap(rowsOf);
  const count = (wanted: Row["kind"]): number => rows.filter(({ kind }) => kind === wanted).length;
  return {
    path,
    oldPath: oldPath === path ? undefined : oldPath,
    status: !oldMode ? "added" : !mode ? "deleted" : oldPath === path ? "modified" : "renamed",
    notes: notesOn(file, rows),
    added: count("added"),
    deleted: count("deleted"),
    rows,
  };
}

export function diffDocument(name: string, files: readonly FilePatch[]): DiffDocument {
  return { kind: "diff", name, files: files.map(changedFile) };
}
