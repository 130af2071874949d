// Finds the faults in a hook's templates before any of its commands has run.
import { OLDER_VARIABLES } from "../config/older_spellings.ts";
import type { Repo } from "../git/repository.ts";
import { WtError } from "../system/errors.ts";
import { didYouMean } from "../system/text.ts";
import type { AuthoredScript } from "./scripts.ts";

/** `{{ name }}` with any filters that take no arguments. A template of only these needs no engine to be found sound. */
const SIMPLE_TAG = /\{\{ ?([a-z_]+)(?:\.\w+)?(?: ?\| ?[a-z_]+){0,5} ?\}\}/g;
const OPENING = /\{[{%#]/;

const VARIABLES: readonly string[] = `branch worktree_path worktree_name commit short_commit upstream base
  base_worktree_path target target_worktree_path pr_number pr_url repo repo_path owner remote_repo primary_worktree_path
  default_branch remote remote_url cwd hook_type hook_name args vars true false none`.split(/\s+/);

function templatesOf(scripts: readonly AuthoredScript[]): string[] {
  return scripts.flatMap(({ steps }) => steps.flat()).map(({ template }) => template);
}

function isSimple(template: string): boolean {
  return !OPENING.test(template.replace(SIMPLE_TAG, ""));
}

export async function checkSyntax(repo: Repo, label: string, scripts: readonly AuthoredScript[]): Promise<void> {
  for (const template of templatesOf(scripts).filter((template) => !isSimple(template))) {
    (await import("../config/template/render.ts")).assertParses(repo, label, template);
  }
}

export function checkVariables(label: string, scripts: readonly AuthoredScript[]): void {
  for (
    const [tag, name = ""] of templatesOf(scripts).filter(isSimple).flatMap((text) => [...text.matchAll(SIMPLE_TAG)])
  ) {
    if (VARIABLES.includes(name) || OLDER_VARIABLES.has(name) || /\| ?d(efault)?\b/.test(tag)) continue;
    throw new WtError(
      `Cannot render ${label}: ${name} is undefined`,
      `${didYouMean(name, VARIABLES)}Nothing was changed. Mend the hook, or add --no-hooks.`,
    );
  }
}
