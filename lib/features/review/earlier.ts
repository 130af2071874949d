// Where the last round's comments belong now, and whether anything was done there.
import { diffArrays } from "../../deps/patch.ts";
import { basename } from "../../system/path.ts";
import { findQuote, numbered } from "./anchors.ts";
import type { ChangedFile, Comment, EarlierComment, LastRound, Place, Review, Row } from "./model.ts";

/** The cost of comparing grows with the square of this. */
const MOST_EDITS = 2000;

/** `oldCount` lines from `oldLine` on became `count` lines from `line` on. */
export interface Edit {
  oldLine: number;
  oldCount: number;
  line: number;
  count: number;
}

/** `undefined` if they differ too much to tell. */
export function editsBetween(before: string[], after: string[]): Edit[] | undefined {
  const parts = diffArrays(before, after, { maxEditLength: MOST_EDITS });
  if (!parts) return undefined;
  const edits: Edit[] = [];
  let [oldLine, line] = [1, 1];
  let open: Edit | undefined;
  for (const { added, removed, count } of parts) {
    if (!added && !removed) open = undefined;
    else {
      if (!open) edits.push(open = { oldLine, oldCount: 0, line, count: 0 });
      open[added ? "count" : "oldCount"] += count;
    }
    if (!added) oldLine += count;
    if (!removed) line += count;
  }
  return edits;
}

/** A line that was rewritten keeps its place within what replaced it. */
function follow(edits: Edit[], number: number): number {
  const edit = edits.findLast(({ oldLine }) => oldLine <= number);
  if (!edit) return number;
  const offset = number - edit.oldLine;
  return edit.line + (offset < edit.oldCount ? Math.min(offset, edit.count - 1) : offset - edit.oldCount + edit.count);
}

/** The author may have moved a file, or the target, of which only the name is left to go by. */
export function pathNow(path: string, files: readonly ChangedFile[]): string | undefined {
  const namesakes = new Set(files.map((file) => file.path).filter((other) => basename(other) === basename(path)));
  if (namesakes.has(path)) return path;
  return files.find(({ oldPath }) => oldPath === path)?.path ?? (namesakes.size === 1 ? [...namesakes][0] : undefined);
}

/** What is known of a comment's file: its path now, its lines then and now, and whether it has changed. */
interface Versions {
  path?: string;
  before?: string[];
  after?: string[];
  changed?: boolean;
  /** Its rows in the whole change. */
  rows?: Row[];
}

/** Where the lines of a comment on deleted lines are, if they are still deleted. */
function stillDeleted(comment: Comment, file: string, rows: Row[]): Place | undefined {
  const deleted = new Map(rows.flatMap(({ kind, old, text }) => kind === "deleted" && old ? [[old, text]] : []));
  const line = findQuote(deleted, comment);
  return line ? { file, side: "old", line, end_line: line + comment.quote.split("\n").length - 1 } : undefined;
}

export function placeEarlier(comment: Comment, { path, before, after, changed, rows }: Versions): EarlierComment {
  if (path === undefined) return comment;
  const deleted = comment.side === "old" && rows && stillDeleted(comment, path, rows);
  if (deleted) return { ...comment, now: deleted, changed: false };
  const at = (line: number | null, end_line: number | null): Place => ({ file: path, side: "new", line, end_line });
  const [first, last] = [comment.line, comment.end_line ?? comment.line];
  if (first === null || last === null || comment.side === "old" || comment.outdated || !after?.length) {
    return { ...comment, now: at(null, null), changed };
  }
  const edits = before && editsBetween(before, after);
  if (!edits) {
    const found = findQuote(numbered(after), comment);
    if (found) return { ...comment, now: at(found, found + last - first), changed: false };
    // A quote that skips lines is never found whole.
    return { ...comment, now: at(null, null), changed: comment.quote.includes("\n…\n") ? changed : true };
  }
  const within = (number: number): number => Math.max(1, Math.min(after.length, follow(edits, number)));
  // Lines put in just before or after are most likely the answer.
  const touches = ({ oldLine, oldCount }: Edit): boolean =>
    oldCount === 0 ? first <= oldLine && oldLine <= last + 1 : oldLine <= last && first < oldLine + oldCount;
  return { ...comment, now: at(within(first), within(last)), changed: changed !== false && edits.some(touches) };
}

/** `differences` are those from what was reviewed then, if that is known. */
export function lastRoundOf(review: Review, comments: EarlierComment[], differences?: readonly unknown[]): LastRound {
  const { id, time, verdict, summary } = review;
  const progress = !differences ? "unknown" : differences.length > 0 ? "changed" : "unchanged";
  return { id, time, verdict, summary, comments, progress };
}
