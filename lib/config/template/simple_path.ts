// Most `worktree-path` templates only put names into a path. The engine is slow to load, so they do without.
import { sanitize } from "./sanitize.ts";

export type PathVariables = Record<"repo" | "repo_path" | "branch", string>;

const SIMPLE_VALUE = /\{\{ *(repo|repo_path|branch) *(\| *sanitize *)?\}\}/g;

/** What the engine would give, or `undefined` if the template needs it. */
export function renderSimplePath(template: string, variables: PathVariables): string | undefined {
  if (/[{}\r\n]/.test(template.replace(SIMPLE_VALUE, ""))) return undefined;
  return template.replace(
    SIMPLE_VALUE,
    (_, name: keyof PathVariables, filter?: string) => filter ? sanitize(variables[name]) : variables[name],
  );
}
