import type { Context, Input } from "../../cli/command.ts";
import { arrive, assertUsableExecute } from "../switch/arrival.ts";
import { create } from "./create.ts";
import type { CREATE } from "./spec.ts";

export async function run(input: Input<typeof CREATE>, context: Context): Promise<number> {
  assertUsableExecute(input);
  const session = await context.changingSession();
  return arrive(session, await create(session, input.args, input.flags), input, context);
}
