// What a review is made of. The page gets and sends these as JSON; routes.ts has the routes.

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
  /** How many lines it has now, if it is a text of which the rows may leave some out. */
  length?: number;
  /** Why it is not worth reading, in a word or two. */
  generated?: string;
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
  /** How it differs from the plan of the last round. */
  edits?: PlanEdit[];
}

/** `count` lines from `line` on stand where `removed` stood. */
export interface PlanEdit {
  line: number;
  count: number;
  removed: string;
}

export type ReviewDocument = DiffDocument | PlanDocument;

/** A run of text in one colour, with highlight.js's classes for it, and `changed` for changed words. */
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
  /** Its `old` lines are those of the last round, not those from before the whole change. */
  since?: true;
}

export type Place = Pick<Comment, "file" | "side" | "line" | "end_line" | "since">;

export interface DraftComment extends Comment {
  /** Chosen by the page: letters, digits and dashes. */
  id: string;
}

export interface Draft {
  summary: string;
  comments: DraftComment[];
  viewed: Viewed;
}

/** The files that were marked as viewed, each as it was then. */
export type Viewed = [path: string, version: string][];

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
  /** The id of the round before this one. */
  previous?: string;
}

/** A comment of the last round. */
export interface EarlierComment extends Comment {
  /** Where its lines are now, or failing that its file. */
  now?: Place;
  /** Whether what it was about has changed. Absent if that cannot be told. */
  changed?: boolean;
}

export interface LastRound extends Pick<Review, "id" | "time" | "verdict" | "summary"> {
  comments: EarlierComment[];
  /** `unknown` if what was reviewed then is not at hand. */
  progress: "changed" | "unchanged" | "unknown";
}

export type Scope = "since" | "whole";
export type Layout = "unified" | "split";

/** Whether `--send` reached the agent or, beforehand, whether it would. */
export interface Delivery {
  sent: boolean;
  /** The agent's program. */
  agent?: string;
  /** What is in the way, and its remedy. */
  error?: string;
  hint?: string;
}

/** The answer to a verdict. */
export interface Receipt {
  id: string;
  /** Of its comments. */
  count: number;
  /** The review as Markdown. */
  feedback: string;
  delivery?: Delivery;
}

/** All that the page starts from. */
export interface Opening {
  document: ReviewDocument;
  draft: Pick<Draft, "summary" | "comments">;
  /** Which of the two is shown, where there are two. */
  scope?: Scope;
  last?: LastRound;
  /** For each file: whether it is marked as viewed, or was until it changed. */
  viewed: (boolean | "changed")[];
  layout: Layout;
  sends: boolean;
}
