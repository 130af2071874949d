import { checkCommandName } from "../../../../shell/function.ts";
import { carryOut, type Consent } from "./carry_out.ts";
import { planInstall, planUninstall, type Request } from "./plan.ts";
import { parseShell } from "../../../../shell/shells.ts";
import type { Input } from "../../../../cli/command.ts";
import type { Context } from "../../../../cli/context.ts";
import { renderShellScript } from "../script.ts";
import type { SHELL_INSTALL, SHELL_UNINSTALL } from "../spec.ts";

type ShellInput = Input<typeof SHELL_INSTALL> | Input<typeof SHELL_UNINSTALL>;

function requestFrom({ flags, args: [shell] }: ShellInput, { env }: Context): Request {
  const commandName = flags.cmd ?? "wt";
  checkCommandName(commandName);
  return { shell: shell === undefined ? undefined : parseShell(shell), commandName, env };
}

function consentFrom({ flags }: ShellInput, context: Context): Consent {
  return { dryRun: Boolean(flags["dry-run"]), confirm: (question) => context.confirm(question) };
}

export async function runShellInstall(input: Input<typeof SHELL_INSTALL>, context: Context): Promise<void> {
  const request = requestFrom(input, context);
  const plan = await planInstall(request, (shell) => renderShellScript(shell, request.commandName), context);
  await carryOut(plan, consentFrom(input, context), context);
}

export async function runShellUninstall(input: Input<typeof SHELL_UNINSTALL>, context: Context): Promise<void> {
  await carryOut(await planUninstall(requestFrom(input, context), context), consentFrom(input, context), context);
}
