import type { Context, Input } from "../../../../cli/command.ts";
import { Config } from "../../../../config/config.ts";
import { parseShell, type Shell } from "../../../../shell/shells.ts";
import { askLine } from "../../../../terminal/prompt.ts";
import { commandNameFrom } from "../name.ts";
import { renderShellScript } from "../script.ts";
import type { SHELL_INSTALL, SHELL_UNINSTALL } from "../spec.ts";
import { carryOut, type Consent } from "./carry_out.ts";
import { installIntegration } from "./install.ts";
import type { Request } from "./plan.ts";
import { planUninstall } from "./plan_uninstall.ts";

type ShellInput = Input<typeof SHELL_INSTALL> | Input<typeof SHELL_UNINSTALL>;

async function requestFrom({ flags, args: [shell] }: ShellInput, context: Context): Promise<Request> {
  return {
    commandName: await commandNameFrom(flags.cmd, context),
    named: flags.cmd !== undefined,
    shell: shell === undefined ? undefined : parseShell(shell),
    likeWorktrunk: (await Config.load(await context.inputs())).follows("shell-setup"),
    env: context.env,
  };
}

/** Set-up scripts answer Worktrunk with `echo y |`. */
async function pipedAnswer(question: string, { stderr, signal }: Context): Promise<boolean | undefined> {
  const answer = await askLine(stderr, `${question} [y/N]`, signal);
  if (answer === "") return undefined;
  stderr.line("");
  return /^y(es)?\s*(\n|$)/i.test(answer);
}

function consentFrom({ flags }: ShellInput, { likeWorktrunk }: Request, context: Context): Consent {
  return {
    dryRun: Boolean(flags.dryRun),
    confirm: async (question) =>
      await context.confirm(question) ?? (likeWorktrunk ? pipedAnswer(question, context) : undefined),
  };
}

export async function install(input: Input<typeof SHELL_INSTALL>, context: Context): Promise<void> {
  const request = await requestFrom(input, context);
  const scriptFor = (shell: Shell): string => renderShellScript(context.root, shell, request.commandName);
  await installIntegration(request, scriptFor, consentFrom(input, request, context), context);
}

export async function uninstall(input: Input<typeof SHELL_UNINSTALL>, context: Context): Promise<void> {
  const request = await requestFrom(input, context);
  await carryOut(await planUninstall(request, context), consentFrom(input, request, context), context);
}
