import type { Context, Input } from "../../../cli/command.ts";
import { compareText } from "../../../system/text.ts";
import { evaluate } from "./eval.ts";
import type { STEP_EVAL } from "./spec.ts";

function describe(variables: Record<string, unknown>): string[] {
  return Object.entries(variables).filter(([, value]) => value !== undefined).sort(([a], [b]) => compareText(a, b))
    .map(([name, value]) => `${name} = ${typeof value === "string" ? value : JSON.stringify(value)}`);
}

export async function run({ flags, args }: Input<typeof STEP_EVAL>, context: Context): Promise<void> {
  const { variables, ...answer } = await evaluate(await context.readOnlySession(), args[0] ?? "");
  if (context.verbosity > 0) {
    context.report({ kind: "trace", message: ["Variables:", ...describe(variables)].join("\n") });
    context.report({ kind: "trace", message: `Template: ${answer.template}\nResult: ${answer.result}` });
  }
  if (flags.format === "json") return context.printJson(flags.dryRun ? { ...answer, variables } : answer);
  if (flags.dryRun) {
    for (const message of describe(variables)) context.report({ kind: "plan", message });
    context.print("");
  }
  context.print(answer.result);
}
