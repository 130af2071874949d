import type { Run } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import { handleEvent } from "./events.ts";
import type { PLUGIN_INSTALL, PLUGIN_STATUSLINE, PLUGIN_UNINSTALL } from "./spec.ts";

async function hook(_input: unknown, context: Context): Promise<void> {
  const json = Deno.stdin.isTerminal() ? "" : await new Response(Deno.stdin.readable).text();
  const answer = await handleEvent(json, {
    env: context.env,
    host: context,
    openSession: (cwd) => context.openSession(cwd),
  });
  if (answer) context.print(answer);
}

// The hook runs at each of an agent's turns, so it does not wait for the installer's code.
const install: Run<typeof PLUGIN_INSTALL> = async (...call) => (await import("./install.ts")).install(...call);
const uninstall: Run<typeof PLUGIN_UNINSTALL> = async (...call) => (await import("./install.ts")).uninstall(...call);
const statusline: Run<typeof PLUGIN_STATUSLINE> = async (...call) =>
  (await import("./install.ts")).installStatusline(...call);

export const run = { claude: { install, uninstall, "install-statusline": statusline, hook } };
