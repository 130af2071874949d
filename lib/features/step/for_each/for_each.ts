import type { Session } from "../../../config/session.ts";
import { render, renderCommand, variablesFor } from "../../../config/template/render.ts";
import type { ShellCommand } from "../../../config/template/shell_command.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import { runLogged } from "../../../hooks/command_log.ts";
import type { Output } from "../../../hooks/shell.ts";
import { allFinished, limiter } from "../../../system/async.ts";
import { expectedFailure, Interrupted, UsageError, WtError } from "../../../system/errors.ts";
import { isDirectory } from "../../../system/files.ts";
import { resolve } from "../../../system/path.ts";
import { isExecutable } from "../../../system/programs.ts";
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

export interface ForEachReport {
  results: ForEachResult[];
  /** The signal that ended the round early. */
  interrupted?: Interrupted;
}

const LABEL = "for-each";
/** A shell reports death by a signal as this plus the signal's number. */
const SIGNALLED = 128;
const LAST_SIGNAL = 31;

/** A fault in the template, and not in the command. */
class Unrendered extends WtError {}

function isRunnable(program: string, cwd: string, path: string = ""): boolean {
  const folders = program.includes("/") ? [""] : path.split(":");
  return folders.some((folder) => isExecutable(resolve(resolve(cwd, folder), program)));
}

async function commandFor(
  { repo, config }: Session,
  worktree: Worktree,
  words: readonly string[],
): Promise<ShellCommand & { input: string }> {
  const variables = await variablesFor(repo, worktree, true);
  const [input, programs] = [JSON.stringify(variables), config.follows("programs")];
  if (words.length === 1 && !programs) return { input, ...renderCommand(repo, LABEL, words.join(""), variables) };
  let command: ShellCommand;
  try {
    command = renderCommand(repo, LABEL, "exec", variables, words);
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    throw programs ? new Unrendered(message, hint) : error;
  }
  const program = programs && render(repo, LABEL, words[0] ?? "", variables);
  if (program === false || isRunnable(program, worktree.path, repo.env.PATH)) return { input, ...command };
  throw new WtError(`there is no program ${program} that can be run; shell code needs \`sh -c\``);
}

function describeExit({ config }: Session, code: number): string | null {
  const signal = code - SIGNALLED;
  if (signal > 0 && signal <= LAST_SIGNAL && config.follows("json-shapes")) return `killed by signal ${signal}`;
  return code === 0 ? null : `exit code ${code}`;
}

/** Runs the command in one worktree, unless the round has been stopped. A signal stops it. */
async function visit(
  session: Session,
  worktree: Worktree,
  words: readonly string[],
  { jobs, outputFor }: ForEachOptions,
  stop: AbortController,
): Promise<ForEachResult[]> {
  const { repo, config, host } = session;
  if (host.signal?.aborted) stop.abort(host.signal.reason);
  if (stop.signal.aborted) return [];
  const { branch = null, path } = worktree;
  const name = nameOf(worktree);
  const unstarted = { branch, path, success: false, skipped: false, exit_code: null };
  if (worktree.prunable !== undefined || !isDirectory(path)) {
    const error = `its worktree is missing from ${host.showPath(path)}`;
    host.report({ kind: "warning", message: `Skipped ${name}: ${error}` });
    return config.follows("json-shapes") ? [] : [{ ...unstarted, skipped: true, error }];
  }
  if (jobs === 1) host.report({ kind: "info", message: `Running in ${name}` });
  const ended = (code: number): ForEachResult => ({
    ...unstarted,
    success: code === 0,
    exit_code: code,
    error: describeExit(session, code),
  });
  let result: ForEachResult;
  try {
    const { env, input, ...text } = await commandFor(session, worktree, words);
    const options = { cwd: path, env: { ...repo.env, ...env }, input, output: outputFor(name) };
    result = ended((await runLogged(repo, { label: LABEL, ...text }, options)).code);
    const terminated = new Interrupted("SIGTERM");
    if (result.exit_code === terminated.exitCode) stop.abort(terminated);
  } catch (error) {
    if (error instanceof Interrupted || error instanceof Unrendered) stop.abort(error);
    if (error instanceof Unrendered) return [];
    result = error instanceof Interrupted
      ? ended(error.exitCode)
      : { ...unstarted, error: expectedFailure(error).message };
  }
  if (!result.success) host.report({ kind: "warning", message: `Failed in ${name}: ${result.error}` });
  return [result];
}

export function failuresAmong(results: readonly ForEachResult[]): ForEachResult[] {
  return results.filter(({ success, skipped }) => !success && !skipped);
}

/** Runs a command in every worktree. One word is a shell command; several are a program and its arguments. */
export async function forEach(
  session: Session,
  words: readonly string[],
  options: ForEachOptions,
): Promise<ForEachReport> {
  const { repo, host } = session;
  if (!words[0]?.trim()) {
    throw new UsageError("There is no command to run", "Give one: `wt step for-each -- git status`.");
  }
  const inTurn = limiter(options.jobs);
  const stop = new AbortController();
  const visits = repo.worktrees.map((each) => inTurn(() => visit(session, each, words, options, stop)));
  const results = (await allFinished(visits)).flat();
  if (stop.signal.reason instanceof Interrupted) return { results, interrupted: stop.signal.reason };
  stop.signal.throwIfAborted();
  const failed = failuresAmong(results).map(({ branch, path }) => branch ?? path);
  const total = plural(results.filter(({ skipped }) => !skipped).length, "worktree");
  host.report(
    failed.length === 0
      ? { kind: "success", message: `Succeeded in ${total}` }
      : { kind: "warning", message: `Failed in ${failed.length} of ${total}: ${someOf(failed)}` },
  );
  return { results };
}
