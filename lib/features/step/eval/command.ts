import type { Context, Input } from "../../../cli/command.ts";
import { compareText } from "../../../system/text.ts";
import { evaluate } from "./eval.ts";
import type { STEP_EVAL } from "./spec.ts";

export async function run({ flags, args }: Input<typeof STEP_EVAL>, context: Context): Promise<void> {
  const { variables, ...answer } = await evaluate(await context.readOnlySession(), args[0] ?? "");
  if (flags.format === "json") return context.printJson(flags.dryRun ? { ...answer, variables } : answer);
  if (flags.dryRun) {
    const defined = Object.entries(variables).filter(([, value]) => value !== undefined);
    for (const [name, value] of defined.sort(([a], [b]) => compareText(a, b))) {
      context.report({
        kind: "plan",
        message: `${name} = ${typeof value === "string" ? value : JSON.stringify(value)}`,
      });
    }
    context.print("");
  }
  context.print(answer.result);
}
