import type { Session } from "../config/session.ts";
import type { Row } from "./row.ts";
import { relative } from "../system/path.ts";
import { listColumns } from "./columns.ts";
import type { Column } from "../terminal/table.ts";
import type { Context } from "../cli/context.ts";

/** The configured columns. Paths near the repository are shown relative to it. */
export function columnsFor({ repo, config }: Session, context: Context): Column<Row>[] {
  const showPath = (path: string): string => {
    const near = relative(repo.path, path) || ".";
    return near.startsWith("../../") ? context.showPath(path) : near;
  };
  return listColumns({
    now: Date.now() / 1000,
    showPath,
    custom: config.customColumns,
    chosen: config.get("list.columns"),
    warn: (message, hint) => context.report({ kind: "warning", message, hint }),
  });
}
