import type { Context } from "../../cli/command.ts";
import type { Session } from "../../config/session.ts";
import { columnsFor } from "../../status/configured_columns.ts";
import { type Listing, rowsOf } from "../../status/listings.ts";
import { liveListings, type LiveOptions } from "../../status/live.ts";
import type { Row } from "../../status/row.ts";
import { visibleJson } from "../../system/text.ts";
import { paintSpans } from "../../terminal/style.ts";
import { type Column, layOut } from "../../terminal/table.ts";
import { Board } from "./board.ts";
import { listingsAsJson } from "./json.ts";
import { failuresOf } from "./view.ts";

type Choices = Pick<LiveOptions, "selectionFor" | "everywhere"> & { json: boolean };

/** Made anew each time, since they know the time. */
function columnsOf(session: Session | undefined): Column<Row>[] {
  return session ? columnsFor(session, () => {}) : [];
}

async function onScreen(sessions: Session[], choices: Choices, context: Context): Promise<number> {
  let [first] = sessions;
  const closing = new AbortController();
  const signal = AbortSignal.any([context.signal, closing.signal]);
  using board = new Board(context.stdout, signal, () => columnsOf(first));
  const following = (async (): Promise<number> => {
    for await (const listings of liveListings(sessions, { ...choices, host: context, signal })) {
      first = listings[0]?.session;
      board.show(rowsOf(listings));
    }
    return 0;
  })();
  try {
    return await Promise.race([following, ...Deno.stdin.isTerminal() ? [board.readKeys()] : []]);
  } finally {
    closing.abort();
    await following;
  }
}

async function textOf(listings: Listing[], { json }: Choices, context: Context): Promise<string> {
  const { stdout } = context;
  if (json) {
    const value = await listingsAsJson(listings, await context.inputs(), () => ({}));
    const line = JSON.stringify(value, (_key, part) => typeof part === "string" ? part.toWellFormed() : part);
    return stdout.obeysCodes ? visibleJson(line) : line;
  }
  const { header, lines } = layOut(columnsOf(listings[0]?.session), rowsOf(listings), stdout.size().columns);
  return [header, ...lines].map((line) => `${paintSpans(line, stdout.color)}\n`).join("");
}

/** Prints the whole list each time that it differs: a table and an empty line, or one line of JSON. */
async function inSequence(sessions: Session[], choices: Choices, context: Context): Promise<number> {
  let last: { text?: string; failures: string[] } = { failures: [] };
  for await (const listings of liveListings(sessions, { ...choices, host: context, signal: context.signal })) {
    const [text, failures] = [await textOf(listings, choices, context), failuresOf(rowsOf(listings))];
    if (text !== last.text) context.printStyled(text);
    for (const message of failures) if (!last.failures.includes(message)) context.report({ kind: "warning", message });
    if (context.stdout.closed) break;
    last = { text, failures };
  }
  return 0;
}

export function watch(sessions: Session[], choices: Choices, context: Context): Promise<number> {
  // This reports what is wrong with the chosen columns.
  if (sessions[0] && !choices.json) columnsFor(sessions[0]);
  if (choices.json || !context.stdout.isTerminal) return inSequence(sessions, choices, context);
  return context.messages.holdDuring(() => onScreen(sessions, choices, context));
}
