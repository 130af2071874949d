import type { Run } from "../../../cli/command.ts";
import type { Context } from "../../../cli/context.ts";
import { isRecord, parseJson } from "../../../system/text.ts";
import { handleEvent } from "./claude/events.ts";
import { type Fields, noteState } from "./signals.ts";
import type { ChangeSpec, PLUGIN_STATUSLINE } from "./spec.ts";
import type { PluginName } from "./wired.ts";

/** Streams take longer to load than the rest of the hook takes to run. */
function readEvent(): Fields {
  const [decoder, buffer] = [new TextDecoder(), new Uint8Array(65_536)];
  let text = "";
  for (let size = Deno.stdin.isTerminal() ? null : 0; size !== null; size = Deno.stdin.readSync(buffer)) {
    text += decoder.decode(buffer.subarray(0, size), { stream: true });
  }
  const fields = parseJson(text);
  return isRecord(fields) ? fields : {};
}

async function hook(program: PluginName, context: Context): Promise<void> {
  const [fields, { env }] = [readEvent(), context];
  await noteState(program, fields, env);
  if (program !== "claude") return;
  const answer = await handleEvent({ fields, env, host: context, openSession: (cwd) => context.openSession(cwd) });
  if (answer) context.print(answer);
}

// The hook runs at each of an agent's tool calls, so it does not wait for the installer's code.
function runsFor(program: PluginName): Record<"install" | "uninstall", Run<ChangeSpec>> & { hook: Run } {
  return {
    install: async ({ flags }, context) => (await import("./install.ts")).install(program, flags, context),
    uninstall: async ({ flags }, context) => (await import("./install.ts")).uninstall(program, flags, context),
    hook: (_input, context) => hook(program, context),
  };
}

const statusline: Run<typeof PLUGIN_STATUSLINE> = async (...call) =>
  (await import("./install.ts")).installStatusline(...call);

export const run = {
  claude: { ...runsFor("claude"), "install-statusline": statusline },
  codex: runsFor("codex"),
  gemini: runsFor("gemini"),
  opencode: runsFor("opencode"),
  pi: runsFor("pi"),
};
