// The way in to templates. Import it on first use: it loads the engine.
import type { Repo } from "../../git/repository.ts";
import { realPath } from "../../system/files.ts";
import { resolve } from "../../system/path.ts";
import { expandHome } from "../paths.ts";
import { DEFAULT_WORKTREE_PATH } from "../settings.ts";
import { Budget } from "./budget.ts";
import { parseTemplate, renderPieces, renderText, type TemplateInput, type Variables } from "./engine.ts";
import { pathTemplates } from "./path_templates.ts";
import { type ShellCommand, toShellCommand } from "./shell_command.ts";

export { TooSlow } from "./budget.ts";
export { UndefinedValue } from "./engine.ts";
export { standalone } from "./shell_command.ts";
export { variablesFor } from "./variables.ts";

const HOOKS_AND_ALIASES = Symbol();

/** Each opening of a repository starts afresh. */
const budgets = new WeakMap<Repo, Map<string | symbol, Budget>>();

function budgetFor(repo: Repo, owner: string | symbol): Budget {
  const known = budgets.get(repo) ?? new Map<string | symbol, Budget>();
  const budget = known.get(owner) ?? new Budget(owner === HOOKS_AND_ALIASES);
  budgets.set(repo, known.set(owner, budget));
  return budget;
}

function expectedPath(repo: Repo, variables: Variables, branch: string): string {
  const chosen = pathTemplates.get(repo) ?? DEFAULT_WORKTREE_PATH;
  const template = expandHome(
    repo.isCloneLayout && chosen === DEFAULT_WORKTREE_PATH ? "../{{ branch | sanitize }}" : chosen,
    repo.env,
  );
  const path = renderText({ label: "worktree-path", template, variables: { ...variables, branch } });
  return realPath(resolve(repo.path, path.trim()));
}

function templateInput(repo: Repo, label: string, template: string, variables: Variables): TemplateInput {
  repo.host.report({ kind: "trace", message: `variables for ${label}: ${JSON.stringify(variables)}` });
  const worktreePathOf = (branch: string): string | undefined => repo.worktreeOf(branch)?.path;
  return {
    label,
    template,
    variables,
    worktreePathOf,
    expectedPathOf: (branch) => expectedPath(repo, variables, branch),
  };
}

export function render(
  repo: Repo,
  label: string,
  template: string,
  variables: Variables,
  bracketsLists?: true,
): string {
  const input = { ...templateInput(repo, label, template, variables), bracketsLists };
  return budgetFor(repo, label).spend(input, () => renderText(input));
}

/** Renders a shell command. Each of `words` is rendered too, and appended as one word. */
export function renderCommand(
  repo: Repo,
  label: string,
  template: string,
  variables: Variables,
  words: readonly string[] = [],
): ShellCommand {
  const input = templateInput(repo, label, words.length > 0 ? template.trimEnd() : template, variables);
  const appended = words.flatMap((word) => [{ text: " " }, { value: render(repo, label, word, variables) }]);
  return budgetFor(repo, label).spend(input, () => toShellCommand([...renderPieces(input), ...appended]));
}

/** Renders a command of a hook or an alias. A file can hold thousands, so they share one allowance of time. */
export function renderScriptCommand(repo: Repo, label: string, template: string, variables: Variables): ShellCommand {
  const input = templateInput(repo, label, template, variables);
  const budget = budgetFor(repo, HOOKS_AND_ALIASES);
  const command = budget.spend(input, () => toShellCommand(renderPieces(input)));
  budget.chargeFor(command.display);
  return command;
}

/** Throws if a command of a hook or an alias is no template. */
export function assertParses(repo: Repo, label: string, template: string): void {
  const input = { label, template, variables: {} };
  budgetFor(repo, HOOKS_AND_ALIASES).spend(input, () => parseTemplate(input));
}
