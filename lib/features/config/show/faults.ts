// What is wrong beyond the form of the files, which other commands only find when they come to use it.
import type { Config } from "../../../config/config.ts";
import type { Session } from "../../../config/session.ts";
import { readApprovals } from "../../../hooks/approval_file.ts";
import { listColumns } from "../../../status/columns.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { checkColumns } from "../../list/check_columns.ts";

async function faultOf(check: () => unknown): Promise<string[]> {
  try {
    await check();
    return [];
  } catch (error) {
    return [expectedFailure(error).message];
  }
}

/** The columns' names can be checked outside a repository too. */
function unknownColumns(config: Config): string[] {
  const faults: string[] = [];
  const warn = (message: string, hint: string): number => faults.push(`${message}. ${hint}`);
  listColumns({ now: 0, showPath: String, custom: config.customColumns, chosen: config.get("list.columns"), warn });
  return faults;
}

export async function furtherFaults(config: Config, session: Session | undefined): Promise<string[]> {
  const unknown = unknownColumns(config);
  const faults = [
    ...config.get("worktree-path").trim() === "" ? ["worktree-path is empty"] : [],
    ...unknown.length > 0 || !session ? unknown : await faultOf(() => checkColumns(session)),
    ...await faultOf(() => readApprovals(config)),
  ];
  return faults.filter((fault) => !config.problems("error").includes(fault));
}
