import { everyCommand, type Flag, GLOBAL_FLAGS, type Spec, takesValue } from "../../../cli/spec.ts";
import { type Mark, renderCompletions, type Row, type Values } from "../../../shell/completions.ts";
import { renderFunction } from "../../../shell/function.ts";
import type { Shell } from "../../../shell/shells.ts";

function mark(present: unknown): Mark {
  return present ? "yes" : "";
}

function valuesOf({ complete, choices, suggests }: Pick<Flag, "complete" | "choices" | "suggests">): Values {
  return [complete ?? "text", ...choices ?? suggests ?? []];
}

function flagRows(flags: Spec["flags"] = {}): Row[] {
  return Object.entries(flags).flatMap(([name, flag]) => {
    const values = takesValue(flag) ? valuesOf(flag) : [];
    const brief = flag.negatable ? `The opposite of --no-${name}` : flag.brief;
    const rows: Row[] = [];
    if (name !== flag.short) rows.push(["flag", `--${name}`, brief, ...values]);
    if (flag.short) rows.push(["flag", `-${flag.short}`, brief, ...values]);
    if (flag.negatable) rows.push(["flag", `--no-${name}`, flag.brief]);
    return rows;
  });
}

function commandRows([path, command]: [string[], Spec]): Row[] {
  // The engine knows a command as its parent, a slash and its name. The root has neither parent nor name.
  const parent = path.length === 0 ? "" : ["/", ...path.slice(0, -1)].join("/");
  const { brief, fallback = "", runsAliases, trailing, args = [] } = command;
  return [
    ["command", parent, path.at(-1) ?? "", brief, fallback, mark(runsAliases), mark(trailing)],
    ...flagRows(command.flags),
    ...args.map((argument): Row => ["argument", mark(argument.many), argument.brief, ...valuesOf(argument)]),
  ];
}

/** A command table, as the completion engine reads it. */
export function completionRows(root: Spec): Row[] {
  return [["global"], ...flagRows(GLOBAL_FLAGS), ...everyCommand(root).flatMap(commandRows)];
}

/** The script that `wt config shell completions` prints. */
export function renderCompletionScript(root: Spec, shell: Shell, commandName: string = "wt"): string {
  return renderCompletions(shell, commandName, completionRows(root));
}

/** The script that `wt config shell init` prints: a function that lets wt change directory, and its completions. */
export function renderShellScript(root: Spec, shell: Shell, commandName: string = "wt"): string {
  const parts = [renderFunction(shell, commandName), renderCompletionScript(root, shell, commandName)];
  // In nushell, the function's signature refers to the completer.
  return (shell === "nushell" ? parts.reverse() : parts).join("\n");
}
