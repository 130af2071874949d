// The facts of a row that come from templates. The engine is loaded only if one is configured.
import type { Session } from "../config/session.ts";
import { worktreePathFor } from "../config/worktree_path.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { lazy } from "../system/async.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { realPath } from "../system/files.ts";
import { singleLine } from "../system/text.ts";
import type { Row } from "./row.ts";

const LONGEST_URL = 1000;
/** A filter that was given a value which this row lacks, as in `git.branch.description | lines`. */
const LACKS_VALUE = /invalid operation: (value is not a string|.*undefined)|undefined value/;

interface ExtrasOptions {
  urlOnly?: boolean;
}

async function pathTemplate(session: Session): Promise<string> {
  const { config } = session;
  const approved = config.projectValue("worktree-path") &&
    await (await import("../hooks/gate.ts")).approvedValue(session, "worktree-path");
  return approved || config.get("worktree-path");
}

async function checkPath({ repo }: Session, template: () => Promise<string>, row: Row): Promise<void> {
  if (!row.worktree || (row.isPrimary && !row.likeWorktrunk) || row.branch === undefined) return;
  const belongsHome = row.likeWorktrunk && !repo.isBare && row.branch === await findDefaultBranch(repo);
  const expected = belongsHome ? repo.path : await worktreePathFor(repo, await template(), row.branch);
  row.pathMismatch = expected !== row.worktree.path && realPath(expected) !== row.worktree.path;
}

/** `faulty` holds the labels of the templates that were already reported. They are not tried again. */
async function fillCells(
  { repo, config, host }: Session,
  faulty: Set<string>,
  row: Row,
  { urlOnly }: ExtrasOptions,
): Promise<void> {
  const mayServe = row.likeWorktrunk ? row.worktree && row.branch !== undefined : row.kind !== "remote";
  const url = mayServe ? config.get("list.url") : undefined;
  const customColumns: typeof config.customColumns = urlOnly ? new Map() : config.customColumns;
  if (!url && customColumns.size === 0) return;
  const { render, UndefinedValue, variablesFor } = await import("../config/template/render.ts");
  const known = await variablesFor(repo, { branch: row.branch, path: row.worktree?.path, head: row.head });
  const blanks = row.likeWorktrunk ? ["branch", "worktree_path", "worktree_name"] : [];
  const variables = {
    ...known,
    ...Object.fromEntries(blanks.map((name) => [name, known[name] ?? ""])),
    git: { branch: Object.fromEntries(row.branch === undefined ? [] : repo.config.section(`branch.${row.branch}`)) },
  };
  const cell = (label: string, template: string, longest: number = Infinity): string | undefined => {
    if (faulty.has(label)) return undefined;
    try {
      const value = render(repo, label, template, variables);
      if (value.length <= longest) return value.trim() || undefined;
      throw new WtError(
        `${label} gives more than ${longest} characters`,
        "Shorten it. `wt config show` names the file.",
      );
    } catch (error) {
      if (error instanceof UndefinedValue) return undefined;
      const { message, hint } = expectedFailure(error);
      if (LACKS_VALUE.test(message)) return undefined;
      faulty.add(label);
      host.report({ kind: "warning", message, hint });
      return undefined;
    }
  };
  for (const [header, { template }] of customColumns) {
    const value = cell(`list.custom-columns.${header}`, template);
    if (value) row.columns.set(header, row.likeWorktrunk ? singleLine(value) : value);
  }
  row.url = url ? cell("list.url", url, LONGEST_URL) : undefined;
  if (row.url) row.urlActive = await (await import("./listening.ts")).isListening(row.url);
}

/** Fills in a row's URL, its custom columns, and whether its worktree is where `worktree-path` would put it. */
export function extrasReader(session: Session, options: ExtrasOptions = {}): (row: Row) => Promise<void> {
  const template = lazy(() => pathTemplate(session));
  const faulty = new Set<string>();
  return async (row): Promise<void> => {
    await fillCells(session, faulty, row, options);
    if (!options.urlOnly) await checkPath(session, template, row);
  };
}
