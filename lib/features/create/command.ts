import { create } from "./create.ts";
import { arrive, assertUsableExecute } from "../switch/arrival.ts";
import type { Input } from "../../cli/command.ts";
import type { Context } from "../../cli/context.ts";
import type { CREATE } from "../switch/spec.ts";

export async function runCreate(input: Input<typeof CREATE>, context: Context): Promise<number> {
  assertUsableExecute(input);
  const session = await context.changingSession();
  return arrive(session, await create(session, input.args, input.flags), input, context);
}
