import type { Session } from "../../../config/session.ts";
import { renderCommand, variablesFor } from "../../../config/template/render.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { runLogged } from "../../../hooks/command_log.ts";
import type { Output } from "../../../hooks/shell.ts";
import { allFinished, limiter } from "../../../system/async.ts";
import { expectedFailure, UsageError } from "../../../system/errors.ts";
import { isDirectory } from "../../../system/files.ts";
import { plural, someOf } from "../../../system/text.ts";

export interface ForEachOptions {
  /** How many commands run at once. */
  jobs: number;
  /** Where the output of the command in the named worktree goes. */
  outputFor(name: string): Output;
}

/** One entry of `wt step for-each --format=json`. */
export interface ForEachResult {
  branch: string | null;
  path: string;
  success: boolean;
  /** The worktree's folder is missing. */
  skipped: boolean;
  /** `null` if the command never started. */
  exit_code: number | null;
  error: string | null;
}

const LABEL = "for-each";

async function runIn({ repo }: Session, worktree: Worktree, words: readonly string[], output: Output): Promise<number> {
  const variables = await variablesFor(repo, worktree);
  const { env, ...text } = words.length === 1
    ? renderCommand(repo, LABEL, words.join(""), variables)
    : renderCommand(repo, LABEL, "exec", variables, words);
  const options = { cwd: worktree.path, env: { ...repo.env, ...env }, input: JSON.stringify(variables), output };
  return (await runLogged(repo, { label: LABEL, ...text }, options)).code;
}

async function visit(
  session: Session,
  worktree: Worktree,
  words: readonly string[],
  { jobs, outputFor }: ForEachOptions,
): Promise<ForEachResult> {
  const { host } = session;
  host.signal?.throwIfAborted();
  const { branch = null, path } = worktree;
  const name = nameOf(worktree);
  const unstarted = { branch, path, success: false, skipped: false, exit_code: null };
  if (worktree.prunable !== undefined || !isDirectory(path)) {
    const error = `its worktree is missing from ${host.showPath(path)}`;
    host.report({ kind: "warning", message: `Skipped ${name}: ${error}` });
    return { ...unstarted, skipped: true, error };
  }
  if (jobs === 1) host.report({ kind: "info", message: `Running in ${name}` });
  const result = await runIn(session, worktree, words, outputFor(name)).then(
    (code) => ({ ...unstarted, success: code === 0, exit_code: code, error: code === 0 ? null : `exit code ${code}` }),
    (error) => ({ ...unstarted, error: expectedFailure(error).message }),
  );
  if (!result.success) host.report({ kind: "warning", message: `Failed in ${name}: ${result.error}` });
  return result;
}

export function failuresAmong(results: readonly ForEachResult[]): ForEachResult[] {
  return results.filter(({ success, skipped }) => !success && !skipped);
}

/** Runs a command in every worktree. One word is a shell command; several are a program and its arguments. */
export async function forEach(
  session: Session,
  words: readonly string[],
  options: ForEachOptions,
): Promise<ForEachResult[]> {
  const { repo, host } = session;
  if (!words[0]?.trim()) {
    throw new UsageError("There is no command to run", "Give one: `wt step for-each -- git status`.");
  }
  const inTurn = limiter(options.jobs);
  const results = await allFinished(repo.worktrees.map((each) => inTurn(() => visit(session, each, words, options))));
  const failed = failuresAmong(results).map(({ branch, path }) => branch ?? path);
  const total = plural(results.filter(({ skipped }) => !skipped).length, "worktree");
  host.report(
    failed.length === 0
      ? { kind: "success", message: `Succeeded in ${total}` }
      : { kind: "warning", message: `Failed in ${failed.length} of ${total}: ${someOf(failed)}` },
  );
  return results;
}
