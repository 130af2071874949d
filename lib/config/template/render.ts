// The way in to templates. Import it on first use: it loads the engine.
import type { Repo } from "../../git/repository.ts";
import { Budget } from "./budget.ts";
import { renderPieces, renderText, type Variables } from "./engine.ts";
import { type ShellCommand, toShellCommand } from "./shell_command.ts";
import { templateInput } from "./variables.ts";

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

export function render(repo: Repo, label: string, template: string, variables: Variables): string {
  const input = templateInput(repo, label, template, variables);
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
