import { handleEvent } from "./events.ts";
import type { Context } from "../../../cli/context.ts";

export async function runPluginHook(_input: unknown, context: Context): Promise<void> {
  const json = Deno.stdin.isTerminal() ? "" : await new Response(Deno.stdin.readable).text();
  const answer = await handleEvent(json, {
    env: context.env,
    host: context,
    openSession: (cwd) => context.openSession(cwd),
  });
  if (answer) context.print(answer);
}
