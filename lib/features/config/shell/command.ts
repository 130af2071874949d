import { renderCompletionScript, renderShellScript } from "./script.ts";
import { parseShell } from "../../../shell/shells.ts";
import type { Input } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import type { SHELL_COMPLETIONS, SHELL_INIT } from "./spec.ts";

export function runShellInit({ flags, args }: Input<typeof SHELL_INIT>, context: Context): void {
  context.stdout.write(renderShellScript(parseShell(args[0] ?? ""), flags.cmd));
}

export function runShellCompletions({ flags, args }: Input<typeof SHELL_COMPLETIONS>, context: Context): void {
  context.stdout.write(renderCompletionScript(parseShell(args[0] ?? ""), flags.cmd));
}
