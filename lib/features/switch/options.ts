import type { Config } from "../../config/config.ts";

/** How to switch. */
export interface SwitchOptions {
  /** Create the branch; it is an error if it exists. */
  create?: boolean;
  /** A part of one worktree's name will do, where no branch or path has that name. */
  inPart?: boolean;
  /** Where a new branch starts. Default: the default branch. */
  base?: string;
  /** Where a new worktree goes, from the directory that the repository was opened in. Default: the `worktree-path` setting. */
  path?: string;
  /** Move the current worktree's uncommitted work to the new one. The base then defaults to `@`. */
  carry?: boolean;
  /** Rename a stale folder at the worktree's path to a backup. */
  clobber?: boolean;
  /** Whether the user's directory follows. Default: the `switch.cd` setting. */
  cd?: boolean;
  /** Whether hooks run. Default: they do. */
  hooks?: boolean;
}

/** The options that count once the route is known, with the settings filled in. */
export type SwitchChoices = Required<Omit<SwitchOptions, "create" | "inPart" | "base" | "path">> & { path?: string };

export function choose(
  { carry = false, clobber = false, cd, hooks = true, path }: SwitchOptions,
  config: Config,
): SwitchChoices {
  return { path, carry, clobber, hooks, cd: cd ?? config.get("switch.cd") };
}
