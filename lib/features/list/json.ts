import { Config } from "../../config/config.ts";
import type { Session, SessionInputs } from "../../config/session.ts";
import { identifyForge } from "../../forge/locate.ts";
import { findDefaultBranch } from "../../git/default_branch.ts";
import { collectedFacts, type CollectOptions } from "../../status/collect.ts";
import type { Listing } from "../../status/listings.ts";
import type { Row } from "../../status/row.ts";
import { type ListItem, toSchema1 } from "./schema1.ts";
import { type Schema2Context, toSchema2 } from "./schema2.ts";

export async function listItems(session: Session, rows: Row[]): Promise<ListItem[]> {
  const forge = await identifyForge(session);
  return rows.map((row) => toSchema1(row, forge));
}

function schemaOf(config: Config): number | undefined {
  return config.follows("list-schema") && !config.isSet("list.json-schema") ? 2 : config.get("list.json-schema");
}

/** The rows in the schema that `list.json-schema` chooses. */
export function listAsJson(
  session: Session,
  rows: Row[],
  collected = { ci: false, summary: false },
): Promise<object> {
  const { config } = session;
  return schemaOf(config) === 1 ? listItems(session, rows) : inSchema2(session, rows, collected);
}

async function inSchema2(session: Session, rows: Row[], collected: Schema2Context["collected"]): Promise<object> {
  const { config } = session;
  return toSchema2(rows, {
    defaultBranch: await findDefaultBranch(session.repo),
    forge: await identifyForge(session),
    collected,
    likeWorktrunk: config.follows("json-shapes"),
  });
}

/** For all repositories at once, the user's own config chooses the schema, so that it is the same from every folder. */
export async function listingsAsJson(
  listings: readonly Listing[],
  inputs: SessionInputs,
  optionsFor: (session: Session) => CollectOptions,
): Promise<object> {
  const collected = (session: Session): Schema2Context["collected"] => collectedFacts(session, optionsFor(session));
  const [first] = listings;
  if (first && first.session.name === undefined) return listAsJson(first.session, first.rows, collected(first.session));
  if (schemaOf(await Config.load(inputs)) === 1) {
    return (await Promise.all(listings.map(({ session, rows }) => listItems(session, rows)))).flat();
  }
  const repositories = await Promise.all(listings.map(async ({ session, rows }) => ({
    name: session.name,
    path: session.repo.path,
    ...await inSchema2(session, rows, collected(session)),
  })));
  return { schema: 2, repositories };
}
