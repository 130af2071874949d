// What a review is made of. The page gets and sends these as JSON; server.ts has the routes.

/** One line of a diff. A `hunk` row is the `@@` heading of those after it. */
export interface Row {
  kind: "hunk" | "context" | "added" | "deleted";
  text: string;
  /** Its number in the old file, and in the new one. */
  old?: number;
  new?: number;
  /** The file ends here without a line break. */
  unterminated?: true;
}

export interface ChangedFile {
  path: string;
  /** Where a renamed file was. */
  oldPath?: string;
  status: "added" | "deleted" | "modified" | "renamed";
  /** What the rows do not show, in words: that it is binary or empty, or that its mode changed. */
  notes: string[];
  added: number;
  deleted: number;
  rows: Row[];
}

export interface DiffDocument {
  kind: "diff";
  /** The branch. */
  name: string;
  files: ChangedFile[];
}

export interface PlanDocument {
  kind: "plan";
  /** The file. */
  name: string;
  source: string;
  /** Safe to insert. Each block that can take a comment has `data-line` and `data-end-line`; blocks may nest. */
  html: string;
}

export type ReviewDocument = DiffDocument | PlanDocument;

/** A run of text in one colour, with highlight.js's classes for it. */
export type Token = [text: string, classes?: string];

export interface Comment {
  /** A changed file's `path`, or the plan's `name`. */
  file: string;
  /** Whose line numbers these are. Only deleted lines are `old`. */
  side: "old" | "new";
  /** Both are `null` for a comment on a whole file. */
  line: number | null;
  end_line: number | null;
  /** The text of those lines. The server fills it in. */
  quote: string;
  text: string;
  /** It was drafted on an earlier version, and its lines are no longer there. */
  outdated?: true;
}

export interface DraftComment extends Comment {
  /** Chosen by the page: letters, digits and dashes. */
  id: string;
}

export interface Draft {
  summary: string;
  comments: DraftComment[];
}

export type Verdict = "approved" | "changes_requested";

/** A finished review, as `wt review --format=json` prints it and the archive keeps it. */
export interface Review {
  version: 1;
  id: string;
  /** When it was submitted, in RFC 3339. */
  time: string;
  kind: ReviewDocument["kind"];
  name: string;
  verdict: Verdict;
  summary: string;
  comments: Comment[];
}
