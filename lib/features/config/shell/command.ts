import type { Context, Input, Run } from "../../../cli/command.ts";
import { parseShell } from "../../../shell/shells.ts";
import { renderCompletionScript, renderShellScript } from "./script.ts";
import type { SHELL_COMPLETIONS, SHELL_INIT, SHELL_INSTALL, SHELL_UNINSTALL } from "./spec.ts";

function init({ flags, args }: Input<typeof SHELL_INIT>, context: Context): void {
  context.stdout.write(renderShellScript(context.root, parseShell(args[0] ?? ""), flags.cmd));
}

function completions({ flags, args }: Input<typeof SHELL_COMPLETIONS>, context: Context): void {
  context.stdout.write(renderCompletionScript(context.root, parseShell(args[0] ?? ""), flags.cmd));
}

// Every new shell runs `init`, so it does not wait for the installer's code.
const installer = (): Promise<typeof import("./install/command.ts")> => import("./install/command.ts");
const install: Run<typeof SHELL_INSTALL> = async (...call) => (await installer()).install(...call);
const uninstall: Run<typeof SHELL_UNINSTALL> = async (...call) => (await installer()).uninstall(...call);

export const run = { init, install, uninstall, completions };
