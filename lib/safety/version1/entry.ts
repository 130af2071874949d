// Version 1 of the journal's format, which is read only to be migrated. docs/internals/journal.md describes it.
import type { HidingFlag } from "../../git/inspect.ts";
import type { IndexEntry } from "../../git/status.ts";
import { join } from "../../system/path.ts";

/** A file's exact bytes and permissions, a symlink, or a repository of its own. */
export type FileState = { blob: string; mode: number } | { link: string } | { repository: true };

/** A path that differs from HEAD. */
export interface PathState {
  path: string;
  index: IndexEntry[];
  intentToAdd?: true;
  /** Absent when nothing is on disk. */
  file?: FileState;
}

export interface RefRecord {
  ref: string;
  /** Absent when the ref does not exist. */
  before?: string;
  after?: string;
  /** Until the move is over: `planned` if `after` is its aim, `open` if git has yet to make the commit. */
  pending?: "planned" | "open";
}

export interface WorktreeRecord {
  path: string;
  branch?: string;
  head?: string;
  /** The ref that its HEAD moves with. */
  ref: string;
  before: PathState[];
  /** Absent when it is unknown. */
  after?: PathState[];
  /** `before` and `after` hold only the paths that the operation wrote, from a copy that it did not destroy. */
  filled?: true;
  /** The operation made the worktree, or both it and its branch. */
  created?: "worktree" | "branch";
  hidden?: Record<HidingFlag, string[]>;
  /** Another worktree had the same branch. */
  shared?: true;
  /** The name of the trash bin that it was removed into. */
  bin?: string;
}

export interface RenameRecord {
  from: string;
  to: string;
  tip: string;
  /** Absent when no folder moves. */
  folder?: { from: string; to: string };
}

export interface Entry {
  version: 1;
  id: string;
  /** When it last changed something, in milliseconds since 1970. */
  time: number;
  summary: string;
  state: "started" | "finished" | "undoing";
  refs: RefRecord[];
  worktrees: WorktreeRecord[];
  rename?: RenameRecord;
  /** The git config of deleted branches. */
  config: [key: string, values: string[]][];
  /** The size of the recorded files. */
  bytes: number;
}

/** Where the plain files are that a record kept of the worktree that went into a bin. */
export function keptFolder(record: string, bin: string): string {
  return join(record, `kept-${bin}`);
}
