import type { Context } from "../../../cli/context.ts";
import type { StateInput } from "./spec.ts";

/** Prints the answer as JSON or as lines. */
export function answer({ flags }: StateInput, context: Context, json: unknown, lines: string[]): void {
  if (flags.format === "json") context.printJson(json);
  else for (const line of lines) context.print(line);
}
