import type { Context } from "../../cli/context.ts";
import type { Session } from "../../config/session.ts";
import { checkSyntax, checkVariables } from "../../hooks/check.ts";
import { WtError } from "../../system/errors.ts";
import { isWindows, resolve } from "../../system/path.ts";
import { run } from "../../system/process.ts";
import { findProgram, isExecutable } from "../../system/programs.ts";
import { shellQuote } from "../../system/text.ts";
import type { SwitchResult } from "./switch.ts";

async function variablesOf({ repo, config, current }: Session, result: SwitchResult): Promise<Record<string, unknown>> {
  const { variablesFor } = await import("../../config/template/render.ts");
  await repo.refresh();
  const previous = result.action === "created" && config.follows("hook-variables") ? undefined : current;
  const origin = result.base_branch === undefined ? previous : repo.worktreeOf(result.base_branch);
  return {
    ...await variablesFor(repo, repo.worktreeAt(result.path) ?? {}, true),
    base: result.base_branch ?? origin?.branch,
    base_worktree_path: origin?.path,
    pr_number: result.pr_number,
    pr_url: result.pr_url,
  };
}

/** Under `compat` the command is one word, the name of a program. */
async function scriptFor(session: Session, result: SwitchResult, cwd: string, words: string[]): Promise<string> {
  const { repo, config } = session;
  const [isProgram, [template = "", ...args]] = [config.follows("programs"), words];
  if (words.some((text) => /\{[{%]/.test(text))) {
    const { render, renderCommand, standalone } = await import("../../config/template/render.ts");
    const variables = await variablesOf(session, result);
    if (!isProgram) return standalone(renderCommand(repo, "--execute", template, variables, args));
    words = words.map((word) => render(repo, "--execute", word, variables));
  }
  if (!isProgram) return [template.trimEnd(), ...args.map(shellQuote)].join(" ");
  const [program = ""] = words;
  if (program.includes("/") ? isExecutable(resolve(cwd, program)) : findProgram(program, repo.env)) {
    return `exec ${words.map(shellQuote).join(" ")}`;
  }
  throw new WtError(`There is no program ${shellQuote(program)}`, "For shell code, write `-x sh -- -c '<code>'`.");
}

/** Refuses, before the switch, a command that could not be rendered after it. */
export async function checkExecute({ repo, config }: Session, words: string[]): Promise<void> {
  const scripts = [{
    author: "user" as const,
    form: "steps" as const,
    steps: [words.map((template) => ({ template }))],
  }];
  await checkSyntax(repo, "--execute", scripts);
  if (config.follows("exit-codes")) checkVariables("--execute", scripts);
}

/** Runs `--execute` with the terminal: through the shell function if there is one, so that wt need not wait around. */
export async function execute(
  session: Session,
  context: Context,
  result: SwitchResult,
  template: string,
  args: string[],
): Promise<number> {
  const cwd = context.destination ?? result.path;
  const script = await scriptFor(session, result, cwd, [template, ...args]);
  const file = context.ownEnv.WORKTRUNK_DIRECTIVE_EXEC_FILE;
  context.messages.clearProgress();
  // On Windows, finding sh and handing it a script unchanged is more than the function can do.
  if (file && !isWindows) {
    Deno.writeTextFileSync(file, `cd ${shellQuote(context.logicalPath(cwd))} || exit\n${script}\n`);
    return 0;
  }
  const env = { ...session.repo.env, PWD: context.logicalPath(cwd) };
  return (await context.signals.handOver(() => run("sh", ["-c", script], { cwd, env, inherit: "all" }))).code;
}
