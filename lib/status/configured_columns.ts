import type { Session } from "../config/session.ts";
import type { Row } from "../status/row.ts";
import { relative } from "../system/path.ts";
import { listColumns } from "../ui/list_columns.ts";
import type { Column } from "../ui/table.ts";
import type { Context } from "./context.ts";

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
