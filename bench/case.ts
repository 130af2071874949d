import type { Floor } from "./floors.ts";
import type { Argv } from "./process.ts";
import type { Workspace } from "./workspace.ts";

/** Times are medians in milliseconds. */
export interface Measurement {
  wt: number;
  deno: number;
  floor?: number;
  peer?: number;
  gitProcesses: number;
  megabytes?: number;
}

/** Untimed work: a shell script that runs in the main checkout, or a function. */
export type Step = string | ((space: Workspace) => Promise<void>);

/** One row of the table. Its budget is `floors` times the floor, `denos` times an empty Deno script, and `seconds`. */
interface Row {
  name: string;
  budget?: { denos?: number; floor?: Floor; floors?: number; seconds?: number };
  /** With `--peer`, the most that our time divided by the peer's should be. Rows without one are ours alone. */
  goal?: number;
  /** Measured at every number of worktrees, not only the smallest. */
  everySize?: boolean;
  /** Skipped without this program. */
  needs?: string;
}

interface CommandCase extends Row {
  /** wt's arguments, or another command to time in its place. */
  args: string[] | ((space: Workspace) => Argv);
  /** For the peer, where `args` is no list. */
  peerArgs?: (space: Workspace) => Argv;
  /** The branch whose worktree wt and the floor run in. Default: the main checkout. */
  worktree?: string;
  /** Stops the clock when the output matches, not at exit. */
  until?: RegExp;
  /** These two surround every run of wt and of the floor. */
  before?: Step;
  after?: Step;
}

/** A row that takes more than running a command. */
interface ScriptedCase extends Row {
  measure: (space: Workspace, runs: number) => Promise<Measurement>;
}

export type Case = CommandCase | ScriptedCase;
