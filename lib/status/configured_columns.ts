import type { Session } from "../config/session.ts";
import { relative } from "../system/path.ts";
import type { Column } from "../terminal/table.ts";
import { type ColumnContext, listColumns } from "./columns.ts";
import type { Row } from "./row.ts";

/** The configured columns. Paths near the repository are shown relative to it, unless all repositories are listed. */
export function columnsFor(
  { repo, config, host, name }: Session,
  warn: ColumnContext["warn"] = (message, hint) => host.report({ kind: "warning", message, hint }),
): Column<Row>[] {
  const showPath = (path: string): string => {
    const near = relative(repo.path, path) || ".";
    return name !== undefined || near.startsWith("../../") ? host.showPath(path) : near;
  };
  return listColumns({
    now: Date.now() / 1000,
    showPath,
    custom: config.customColumns,
    chosen: config.get("list.columns"),
    likeWorktrunk: config.follows("chosen-columns"),
    isGlobal: name !== undefined,
    warn,
  });
}
