// Worktrunk refuses a list whose columns are configured wrongly, where wt warns and goes on.
import type { Session } from "../../config/session.ts";
import { columnsFor } from "../../status/configured_columns.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";

const MENDING = "Mend it in the file that `wt config show` names.";
const NEVER_RENDERS = /syntax error|unknown (filter|function|test)/;

async function checkTemplates({ repo, config }: Session): Promise<void> {
  const { render, UndefinedValue, variablesFor } = await import("../../config/template/render.ts");
  const variables = { ...await variablesFor(repo, { branch: "sample", path: repo.path }), git: { branch: {} } };
  for (const [header, { template }] of config.customColumns) {
    try {
      render(repo, `list.custom-columns.${header}`, template, variables);
    } catch (error) {
      const { message } = expectedFailure(error);
      const missing = error instanceof UndefinedValue ? /(?:^|\s)(\w+)\S* is undefined/.exec(message)?.[1] : undefined;
      if (missing ? missing !== "vars" && !(missing in variables) : NEVER_RENDERS.test(message)) throw error;
    }
  }
}

export async function checkColumns(session: Session): Promise<void> {
  const { config } = session;
  const repeated = config.get("list.columns")?.find((name, index, all) => all.indexOf(name) < index);
  if (repeated) throw new WtError(`list.columns names ${repeated} twice`, MENDING);
  const invalid = config.problems("error").find((problem) => problem.includes("list.custom-columns."));
  if (invalid) throw new WtError(invalid, MENDING);
  columnsFor(session, (message, hint) => {
    throw new WtError(message, hint);
  });
  if (config.customColumns.size > 0) await checkTemplates(session);
}
