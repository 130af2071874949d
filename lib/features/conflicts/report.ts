/** Two branches or worktrees whose changes meet. */
export interface ConflictPair {
  /** A branch, or the path of a detached worktree. */
  a: string;
  /** The other one. The default branch is always named here. */
  b: string;
  /** `conflict`: merging them stops. `overlap`: they change the same files, and merge cleanly. */
  status: "conflict" | "overlap";
  /** The files that conflict or, for an overlap, that both change. Relative to the root, and sorted. */
  files: string[];
}

/** Something that could not be checked in full. */
export interface Unchecked {
  /** The branch, or the path of a detached worktree. */
  name: string;
  /** What was left out, and why. */
  reason: string;
  /** What mends it. */
  hint?: string;
}

/** Which work will collide. */
export interface ConflictReport {
  /** Conflicts first, then overlaps. Pairs whose changes do not meet are left out. */
  pairs: ConflictPair[];
  /** A landing order, fewest conflicts first, without the default branch. */
  order: string[];
  /** While this is not empty, there may be conflicts that `pairs` lacks. */
  unchecked: Unchecked[];
}
