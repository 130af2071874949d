import type { Context } from "../../cli/context.ts";
import type { Session } from "../../config/session.ts";
import { run } from "../../system/process.ts";
import { shellQuote } from "../../system/text.ts";
import type { SwitchResult } from "./switch.ts";

async function scriptFor({ repo }: Session, result: SwitchResult, template: string, args: string[]): Promise<string> {
  if (![template, ...args].some((text) => /\{[{%]/.test(text))) {
    return [template.trimEnd(), ...args.map(shellQuote)].join(" ");
  }
  const { renderCommand, standalone, variablesFor } = await import("../../config/template/render.ts");
  await repo.refresh();
  const variables = {
    ...await variablesFor(repo, repo.worktreeAt(result.path) ?? {}),
    base: result.base_branch,
    base_worktree_path: repo.worktreeOf(result.base_branch)?.path,
    pr_number: result.pr_number,
    pr_url: result.pr_url,
  };
  return standalone(renderCommand(repo, "--execute", template, variables, args));
}

/** Runs `--execute` with the terminal: through the shell function if there is one, so that wt need not wait around. */
export async function execute(
  context: Context,
  result: SwitchResult,
  template: string,
  args: string[],
): Promise<number> {
  const session = await context.session();
  const script = await scriptFor(session, result, template, args);
  const cwd = context.destination ?? result.path;
  const file = context.ownEnv.WORKTRUNK_DIRECTIVE_EXEC_FILE;
  context.messages.clearProgress();
  if (file) {
    Deno.writeTextFileSync(file, `cd ${shellQuote(context.logicalPath(cwd))} || exit\n${script}\n`);
    return 0;
  }
  const env = { ...session.repo.env, PWD: context.logicalPath(cwd) };
  return (await context.signals.handOver(() => run("sh", ["-c", script], { cwd, env, inherit: "all" }))).code;
}
