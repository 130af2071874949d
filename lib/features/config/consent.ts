import type { Context } from "../../cli/context.ts";
import type { Config } from "../../config/config.ts";

async function pipedAnswer({ stderr, signal }: Context, question: string): Promise<boolean> {
  const { askLine } = await import("../../terminal/prompt.ts");
  const answer = await askLine(stderr, `${question} [y/N]`, signal);
  if (answer !== "") stderr.line("");
  return /^y(es)?\s*$/im.test(answer.split("\n")[0] ?? "");
}

/** Anything but a yes is an error, except that Worktrunk reads the answer from a pipe too, and succeeds on a no. */
export async function agrees(context: Context, config: Config, question: string, remedy?: string): Promise<boolean> {
  if (!config.follows("state")) return await context.requireConsent(question, remedy).then(() => true);
  const agreed = await context.confirm(question) ?? await pipedAnswer(context, question);
  if (!agreed) context.report({ kind: "info", message: "Nothing was changed", hint: remedy });
  return agreed;
}
