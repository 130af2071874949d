// What is wrong beyond the form of the files, which other commands only find when they come to use it.
import type { Config } from "../../../config/config.ts";
import { OLDER_VARIABLES } from "../../../config/older_spellings.ts";
import type { Session } from "../../../config/session.ts";
import { variablesUsed } from "../../../config/template/source.ts";
import { readApprovals } from "../../../hooks/approval_file.ts";
import { listColumns } from "../../../status/columns.ts";
import { expectedFailure } from "../../../system/errors.ts";

function faultOf(check: () => unknown): string[] {
  try {
    check();
    return [];
  } catch (error) {
    return [expectedFailure(error).message];
  }
}

function chosenColumnFaults(config: Config): string[] {
  const chosen = config.get("list.columns") ?? [];
  const repeated = config.follows("exit-codes") ? chosen.filter((name, index) => chosen.indexOf(name) < index) : [];
  const faults = repeated.map((name) => `list.columns names ${name} twice`);
  const warn = (message: string, hint: string): number => faults.push(`${message}. ${hint}`);
  faults.push(...faultOf(() => listColumns({ now: 0, showPath: String, custom: config.customColumns, chosen, warn })));
  return faults;
}

async function customColumnFaults({ repo, config }: Session): Promise<string[]> {
  if (config.customColumns.size === 0) return [];
  const { assertParses, variablesFor } = await import("../../../config/template/render.ts");
  const known = new Set([...Object.keys(await variablesFor(repo, {})), ...OLDER_VARIABLES.keys(), "git"]);
  return [...config.customColumns].flatMap(([header, { template }]) => {
    const label = `list.custom-columns.${header}`;
    const broken = faultOf(() => assertParses(repo, label, template));
    // Statements, tests and named arguments bring names of their own.
    if (broken.length > 0 || /\{%|\bis\b|\w=/.test(template)) return broken;
    return [...variablesUsed(template)].filter((name) => /^\w+$/.test(name) && !known.has(name))
      .map((name) => `${label} uses ${name}, which is not a variable`);
  });
}

export async function furtherFaults(config: Config, session: Session | undefined): Promise<string[]> {
  return [
    ...config.get("worktree-path").trim() === "" ? ["worktree-path is empty"] : [],
    ...chosenColumnFaults(config),
    ...session ? await customColumnFaults(session) : [],
    ...faultOf(() => readApprovals(config)),
  ];
}
