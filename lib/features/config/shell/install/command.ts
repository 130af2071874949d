import type { Context, Input } from "../../../../cli/command.ts";
import { checkCommandName } from "../../../../shell/function.ts";
import { parseShell } from "../../../../shell/shells.ts";
import { renderShellScript } from "../script.ts";
import type { SHELL_INSTALL, SHELL_UNINSTALL } from "../spec.ts";
import { carryOut, type Consent } from "./carry_out.ts";
import { planInstall, planUninstall, type Request } from "./plan.ts";

type ShellInput = Input<typeof SHELL_INSTALL> | Input<typeof SHELL_UNINSTALL>;

function requestFrom({ flags, args: [shell] }: ShellInput, { env }: Context): Request {
  const commandName = flags.cmd ?? "wt";
  checkCommandName(commandName);
  return { shell: shell === undefined ? undefined : parseShell(shell), commandName, env };
}

function consentFrom({ flags }: ShellInput, context: Context): Consent {
  return { dryRun: Boolean(flags.dryRun), confirm: (question) => context.confirm(question) };
}

export async function install(input: Input<typeof SHELL_INSTALL>, context: Context): Promise<void> {
  const request = requestFrom(input, context);
  const plan = await planInstall(
    request,
    (shell) => renderShellScript(context.root, shell, request.commandName),
    context,
  );
  await carryOut(plan, consentFrom(input, context), context);
}

export async function uninstall(input: Input<typeof SHELL_UNINSTALL>, context: Context): Promise<void> {
  await carryOut(await planUninstall(requestFrom(input, context), context), consentFrom(input, context), context);
}
