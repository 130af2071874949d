import type { Repo } from "../../git/repository.ts";

/** The user's `worktree-path` in each opened repository, for the templates that ask where a worktree would go. */
export const pathTemplates: WeakMap<Repo, string> = new WeakMap();
