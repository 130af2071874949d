import type { LastRound, ReviewDocument } from "./model.ts";
import type { Reviewed, Round } from "./rounds.ts";

/** A branch or a plan, as it was when the review began. */
export interface Subject extends Disposable {
  /** Tells it from all others. Its draft is kept under this. */
  key: string;
  whole: ReviewDocument;
  /** What has changed since the last round, if that is neither nothing nor the whole. A plan's edits are in the plan. */
  since?: ReviewDocument;
  last?: LastRound;
  /** What was kept of the last round. */
  round?: Round;
  /** The branch or worktree whose agent it concerns. */
  owner?: string;
  /** All the lines of one of the documents' files. No other path has any. */
  linesOf(path: string): Promise<string[] | undefined>;
  /** Differs whenever the file's change does. */
  versionOf(path: string): string;
  /** Saves what the next round will be compared with. It may put files in the folder. */
  preserve(folder: string): Promise<Reviewed>;
}
