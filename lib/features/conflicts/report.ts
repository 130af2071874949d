/** Two branches or worktrees whose changes meet. */
export interface ConflictPair {
  /** A branch, or the path of a detached worktree. */
  a: string;
  /** The other one. The target is always named here. */
  b: string;
  /** `conflict`: once one has landed, the other stops. `overlap`: they change the same files, and both land. */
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
  /** Those that have something to land: fewest conflicts first, and a base before what is stacked on it. */
  order: string[];
  /** While this is not empty, there may be conflicts that `pairs` lacks. */
  unchecked: Unchecked[];
}
