import type { Context } from "../../../../cli/context.ts";
import { plural } from "../../../../system/text.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";
import { clearHints, shownHints } from "./hints.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const names = shownHints((await context.readOnlySession()).repo);
  answer(input, context, names, names);
}

async function clear({ args: [name] }: StateInput, context: Context): Promise<void> {
  const { length } = await clearHints((await changeableState(context)).repo, name);
  context.report({ kind: length > 0 ? "success" : "info", message: `Cleared ${plural(length, "hint")}` });
}

export const run = { get, clear };
