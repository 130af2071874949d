import type { Session } from "../../../config/session.ts";
import { render, variablesFor } from "../../../config/template/render.ts";

/** A rendered template. */
export interface Evaluation {
  /** The template as given. */
  template: string;
  /** Its output, with nothing quoted. */
  result: string;
  /** The variables that it could use. */
  variables: Record<string, unknown>;
}

/** Renders a template for the current worktree. */
export async function evaluate({ repo, current }: Session, template: string): Promise<Evaluation> {
  const variables = await variablesFor(repo, current ?? {});
  return { template, result: render(repo, "the template", template, variables), variables };
}
