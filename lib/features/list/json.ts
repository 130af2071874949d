import type { Session } from "../../config/session.ts";
import { identifyForge } from "../../forge/identify.ts";
import { findDefaultBranch } from "../../git/default_branch.ts";
import type { Row } from "../../status/row.ts";
import { type ListItem, toSchema1 } from "./schema1.ts";
import { toSchema2 } from "./schema2.ts";

export async function listItems(session: Session, rows: Row[]): Promise<ListItem[]> {
  const forge = await identifyForge(session);
  return rows.map((row) => toSchema1(row, forge));
}

/** The rows in the schema that `list.json-schema` chooses. */
export async function listAsJson(
  session: Session,
  rows: Row[],
  collected = { ci: false, summary: false },
): Promise<object> {
  const { config } = session;
  const schema = config.follows("list-schema") && !config.isSet("list.json-schema")
    ? 2
    : config.get("list.json-schema");
  if (schema === 1) return listItems(session, rows);
  return toSchema2(rows, {
    defaultBranch: await findDefaultBranch(session.repo),
    forge: await identifyForge(session),
    collected,
    likeWorktrunk: config.follows("json-shapes"),
  });
}
