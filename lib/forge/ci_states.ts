// What CI and reviews can say, in wt's words.
import { isRecord } from "../system/text.ts";
import type { Forge } from "./identify.ts";

export const CI_STATES = ["passed", "running", "failed", "conflicts", "no-ci", "error"] as const;

/** How a branch's checks stand. `error` means that the lookup failed. */
export type CiState = "passed" | "running" | "failed" | "conflicts" | "no-ci" | "error";

/** How the review of a pull or merge request stands. */
export type ReviewState = "approved" | "changes_requested" | "pending" | "draft";

/** An open pull request or merge request. */
export interface PullRequest {
  number: number;
  /** `#N` or `!N`. */
  label: string;
  title: string;
  body: string;
  url: string;
  author: string;
  /** Its branch, in the repository that it comes from. */
  branch: string;
  headSha: string;
  fork: boolean;
  /** Whose repository it comes from. GitLab does not say. */
  headOwner?: string;
  draft: boolean;
  /** Absent where its checks were not asked for. */
  status?: CiState;
  review?: ReviewState;
  /** Absent while the forge is still working it out. */
  mergeable?: boolean;
}

/** The checks of a branch's newest checked commit. */
export interface BranchRun {
  branch: string;
  headSha: string;
  status: CiState;
  url: string;
}

/** The CI column of one row. */
export interface CiStatus {
  status: CiState;
  source: "pr" | "branch" | "command";
  /** The local head is not the commit that was checked. */
  stale: boolean;
  url?: string;
  request?: Pick<PullRequest, "number" | "label" | "review" | "mergeable"> & { repo?: Omit<Forge, "remote"> };
}

/** GitHub's statuses and conclusions, and GitLab's pipeline statuses. */
const FORGE_WORDS: [CiState, RegExp][] = [
  ["passed", /^success$/],
  ["failed", /^(failure|failed|error|cancell?ed|canceling|timed_out|action_required|startup_failure)$/],
  ["running", /^(queued|in_progress|pending|running|expected|requested|created|preparing|scheduled|manual|waiting.*)$/],
  ["no-ci", /^(skipped|neutral|stale|completed)$/],
];

export function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

export function fieldOf(value: unknown, name: string): unknown {
  return isRecord(value) ? value[name] : undefined;
}

/** The state of one check, commit status, workflow run or pipeline. */
export function stateOfCheck(check: unknown): CiState | undefined {
  const word = textOf(fieldOf(check, "conclusion") || fieldOf(check, "state") || fieldOf(check, "status"));
  return FORGE_WORDS.find(([, words]) => words.test(word.toLowerCase()))?.[0];
}

/** A failure counts at once, without waiting for the other checks. */
export function overallState(states: (CiState | undefined)[]): CiState {
  return (["error", "conflicts", "failed", "running", "passed"] as const).find((state) => states.includes(state)) ??
    "no-ci";
}
