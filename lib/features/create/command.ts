import { create } from "../../workflows/create.ts";
import { arrive, assertUsableExecute } from "../arrival.ts";
import type { Input } from "../command.ts";
import type { Context } from "../context.ts";
import type { CREATE } from "../table/switch.ts";

export async function runCreate(input: Input<typeof CREATE>, context: Context): Promise<number> {
  assertUsableExecute(input);
  const session = await context.changingSession();
  return arrive(session, await create(session, input.args, input.flags), input, context);
}
