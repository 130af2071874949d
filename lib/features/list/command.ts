import type { Context, Input } from "../../cli/command.ts";
import type { Session } from "../../config/session.ts";
import { collectedFacts, type CollectOptions, collectRows } from "../../status/collect.ts";
import { columnsFor } from "../../status/configured_columns.ts";
import type { Row } from "../../status/row.ts";
import { labelOf } from "../../status/symbols.ts";
import { someOf } from "../../system/text.ts";
import type { LIST } from "./spec.ts";
import { ListView } from "./view.ts";

async function printTable(
  session: Session,
  options: CollectOptions,
  progressive: boolean,
  context: Context,
): Promise<Row[]> {
  const view = new ListView(context.stdout, columnsFor(session));
  const [rows, footer] = await context.messages.holdDuring(async () => {
    const rows = await collectRows(session, {
      ...options,
      onUpdate: progressive ? (rows) => view.update(rows) : undefined,
    });
    return [rows, view.finish(rows)];
  });
  if (!context.stdout.closed) context.report({ kind: "info", message: footer });
  return rows;
}

async function printJson(session: Session, options: CollectOptions, context: Context): Promise<Row[]> {
  const [rows, { listAsJson }] = await Promise.all([collectRows(session, options), import("./json.ts")]);
  context.printJson(await listAsJson(session, rows, collectedFacts(session, options)));
  return rows;
}

export async function run({ flags }: Input<typeof LIST>, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const { config } = session;
  if (config.follows("exit-codes")) await (await import("./check_columns.ts")).checkColumns(session);
  const options = {
    full: flags.full || config.get("list.full"),
    branches: flags.branches || config.get("list.branches"),
    remotes: flags.remotes || config.get("list.remotes"),
    also: flags.format !== "json" && config.follows("chosen-columns") ? config.get("list.columns") : undefined,
  };
  const rows = flags.format === "json"
    ? await printJson(session, options, context)
    : await printTable(session, options, flags.progressive ?? context.stdout.isTerminal, context);
  const failures = Map.groupBy(
    rows.flatMap((row) => row.errors.map((error) => ({ row, error }))),
    ({ error }) => error,
  );
  for (const [error, failed] of failures) {
    context.report({ kind: "warning", message: `${someOf(failed.map(({ row }) => labelOf(row)))}: ${error}` });
  }
}
