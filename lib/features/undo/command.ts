import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import { WtError } from "../../system/errors.ts";
import { plural, singleLine } from "../../system/text.ts";
import { RECORD_COLUMNS, writeTable } from "../../terminal/record_table.ts";
import type { Column } from "../../terminal/table.ts";
import { forgetOperations, listOperations, type PastOperation } from "./history.ts";
import type { UNDO } from "./spec.ts";
import { undo } from "./undo.ts";

function formatSize(bytes: number): string {
  return bytes < 1 << 20 ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / (1 << 20)).toFixed(1)} MB`;
}

function total(operations: readonly PastOperation[]): string {
  const bytes = operations.reduce((sum, operation) => sum + operation.bytes, 0);
  return `${plural(operations.length, "operation")}, with ${formatSize(bytes)} of files`;
}

const COLUMNS: Column<PastOperation>[] = [
  ...RECORD_COLUMNS,
  { header: "Size", priority: 3, cell: ({ bytes }) => [{ text: formatSize(bytes), style: "dim" }] },
  {
    header: "Operation",
    priority: 1,
    shrinksTo: 30,
    cell: ({ summary, state }) => [
      { text: state === "finished" ? "" : `(${state}) `, style: "yellow" },
      { text: singleLine(summary) },
    ],
  },
];

async function list(session: Session, redo: boolean | undefined, context: Context): Promise<void> {
  const operations = await listOperations(session, redo ? "redo" : "undo");
  if (context.answersInJson) return context.printJson(operations);
  writeTable(context.stdout, COLUMNS, operations);
  const days = plural(session.config.get("undo.keep-days"), "day");
  context.report({ kind: "info", message: `${total(operations)}, kept for ${days}` });
}

async function forget(
  session: Session,
  id: string | undefined,
  dryRun: boolean | undefined,
  context: Context,
): Promise<void> {
  const doomed = await forgetOperations(session, { id, dryRun: true });
  const declined = !dryRun && await context.confirm(`Forget ${total(doomed)}, and the backups of squashes?`) === false;
  if (declined) throw new WtError("Nothing was changed");
  const gone = await forgetOperations(session, { id, dryRun });
  if (context.answersInJson) context.printJson(gone);
  const hint = "Commits that only git's reflogs still name go with `git reflog expire` and `git gc`.";
  context.report(
    dryRun
      ? { kind: "plan", message: `Would forget ${total(gone)}` }
      : { kind: "success", message: `Forgot ${total(gone)}`, hint },
  );
}

export async function run({ flags, args: [id] }: Input<typeof UNDO>, context: Context): Promise<number | void> {
  if (flags.list) return list(await context.readOnlySession(), flags.redo, context);
  const dryRun = flags.dryRun;
  if (flags.forget) return forget(await context.session(), id, dryRun, context);
  const session = await context.changingSession();
  const result = await undo(session, { id, dryRun, redo: flags.redo, partial: flags.partial });
  explainIfShellStayed(context, session);
  if (flags.format === "json") context.printJson(result);
  return result.undone || dryRun ? 0 : 1;
}
