import type { Context, Input } from "../../cli/command.ts";
import type { Config } from "../../config/config.ts";
import type { Session } from "../../config/session.ts";
import type { CollectOptions } from "../../status/collect.ts";
import { columnsFor } from "../../status/configured_columns.ts";
import { collectListings, type Listing, rowsOf } from "../../status/listings.ts";
import type { RowSelection } from "../../status/rows.ts";
import type { LIST } from "./spec.ts";
import { failuresOf, ListView } from "./view.ts";

type Flags = Input<typeof LIST>["flags"];

function selectionOf(flags: Flags, config: Config): RowSelection {
  return {
    branches: flags.branches || config.get("list.branches"),
    remotes: flags.remotes || config.get("list.remotes"),
  };
}

function optionsOf(flags: Flags, config: Config): CollectOptions {
  return {
    ...selectionOf(flags, config),
    full: flags.full || config.get("list.full"),
    also: flags.format !== "json" && config.follows("chosen-columns") ? config.get("list.columns") : undefined,
  };
}

async function printTable(sessions: Session[], flags: Flags, context: Context): Promise<Listing[]> {
  const [first] = sessions;
  if (!first) {
    const { message, hint } = (await import("../../cli/everywhere.ts")).noRepositories();
    context.report({ kind: "info", message, hint });
    return [];
  }
  const view = new ListView(context.stdout, columnsFor(first), context.messages);
  const [listings, footer] = await context.messages.holdDuring(async () => {
    const listings = await collectListings(
      sessions,
      ({ config }) => optionsOf(flags, config),
      flags.progressive ?? context.stdout.isTerminal ? (listings) => view.update(rowsOf(listings)) : undefined,
    );
    return [listings, view.finish(rowsOf(listings))];
  });
  if (!context.stdout.closed) context.report({ kind: "info", message: footer });
  return listings;
}

async function printJson(sessions: Session[], flags: Flags, context: Context): Promise<Listing[]> {
  context.report({ kind: "progress", message: "Reading the worktrees" });
  const optionsFor = ({ config }: Session): CollectOptions => optionsOf(flags, config);
  const [listings, { listingsAsJson }] = await Promise.all([
    collectListings(sessions, optionsFor),
    import("./json.ts"),
  ]);
  context.printJson(await listingsAsJson(listings, await context.inputs(), optionsFor));
  return listings;
}

export async function run({ flags }: Input<typeof LIST>, context: Context): Promise<number | void> {
  const sessions = flags.global
    ? await (await import("../../cli/everywhere.ts")).sessionsEverywhere(context, () => context.readOnlySession())
    : [await context.readOnlySession()];
  const [first] = sessions;
  if (first?.config.follows("exit-codes")) await (await import("./check_columns.ts")).checkColumns(first);
  if (flags.watch) {
    return (await import("./watch.ts")).watch(sessions, {
      selectionFor: ({ config }) => selectionOf(flags, config),
      everywhere: flags.global ? await context.inputs() : undefined,
      json: flags.format === "json",
    }, context);
  }
  const listings = await (flags.format === "json" ? printJson : printTable)(sessions, flags, context);
  for (const message of failuresOf(rowsOf(listings))) context.report({ kind: "warning", message });
}
