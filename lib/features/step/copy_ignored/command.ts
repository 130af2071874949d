import type { Context, Input } from "../../../cli/command.ts";
import { copyIgnored } from "./copy_ignored.ts";
import type { STEP_COPY_IGNORED } from "./spec.ts";

function asWorktrunkEntry(path: string): { path: string; kind: "dir" | "file" } {
  return path.endsWith("/") ? { path: path.slice(0, -1), kind: "dir" } : { path, kind: "file" };
}

export async function run({ flags }: Input<typeof STEP_COPY_IGNORED>, context: Context): Promise<void> {
  const [session, json] = [await context.changingSession(), flags.format === "json"];
  const { result, listed = [], failure } = await copyIgnored(session, { ...flags, measured: json });
  const entries = session.config.follows("json-shapes") ? listed.map(asWorktrunkEntry) : result.entries;
  if (json) context.printJson({ ...result, entries });
  if (failure) throw failure;
}
