import type { Session } from "../../../config/session.ts";
import { render, variablesFor } from "../../../config/template/render.ts";
import { findDefaultBranch } from "../../../git/default_branch.ts";

/** A rendered template. */
export interface Evaluation {
  /** What was rendered. */
  name: "eval";
  /** The template as given. */
  template: string;
  /** Its output, with nothing quoted. */
  result: string;
  /** The variables that it could use. */
  variables: Record<string, unknown>;
}

/** Renders a template for the current worktree. */
export async function evaluate({ repo, config, current }: Session, template: string): Promise<Evaluation> {
  // Worktrunk takes a bare repository's own folder for a worktree.
  const standIn = !current && config.follows("hook-variables")
    ? { path: repo.path, branch: await findDefaultBranch(repo) }
    : {};
  const variables = await variablesFor(repo, current ?? standIn, true);
  return { name: "eval", template, result: render(repo, "the template", template, variables), variables };
}
