import type { Context } from "../../../cli/context.ts";

/** Prints the answer as JSON or as lines. */
export function answer(
  { flags }: { flags: { format?: string } },
  context: Context,
  json: unknown,
  lines: string[],
): void {
  if (flags.format === "json") context.printJson(json);
  else for (const line of lines) context.print(line);
}
