import type { Context, Input, Run } from "../../../cli/command.ts";
import { parseShell } from "../../../shell/shells.ts";
import { commandNameFrom } from "./name.ts";
import { renderCompletionScript, renderShellScript } from "./script.ts";
import type { SHELL_COMPLETIONS, SHELL_INIT, SHELL_INSTALL, SHELL_SHOW_THEME, SHELL_UNINSTALL } from "./spec.ts";

async function init({ flags, args }: Input<typeof SHELL_INIT>, context: Context): Promise<void> {
  const name = await commandNameFrom(flags.cmd, context);
  context.stdout.write(renderShellScript(context.root, parseShell(args[0] ?? ""), name));
}

async function completions({ flags, args }: Input<typeof SHELL_COMPLETIONS>, context: Context): Promise<void> {
  const name = await commandNameFrom(flags.cmd, context);
  context.stdout.write(renderCompletionScript(context.root, parseShell(args[0] ?? ""), name));
}

// Every new shell runs `init`, so it does not wait for the installer's code.
const installer = (): Promise<typeof import("./install/command.ts")> => import("./install/command.ts");
const install: Run<typeof SHELL_INSTALL> = async (...call) => (await installer()).install(...call);
const uninstall: Run<typeof SHELL_UNINSTALL> = async (...call) => (await installer()).uninstall(...call);
const showTheme: Run<typeof SHELL_SHOW_THEME> = async (...call) => (await import("./theme.ts")).showTheme(...call);

export const run = { init, install, uninstall, completions, "show-theme": showTheme };
