// Runs the scripts of hooks and aliases. Import it on first use: it loads the template engine.
import type { NamedCommand } from "../config/layer.ts";
import type { Variables } from "../config/template/engine.ts";
import { renderScriptCommand } from "../config/template/render.ts";
import type { ShellCommand } from "../config/template/shell_command.ts";
import { parsedVars } from "../config/template/variables.ts";
import type { Repo } from "../git/repository.ts";
import { allFinished } from "../system/async.ts";
import { Interrupted, type StopSignal, WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import { runLogged } from "./command_log.ts";
import type { AuthoredScript } from "./scripts.ts";
import type { Output } from "./shell.ts";

/** One run of a hook or an alias. */
export interface Invocation {
  /** The hook type, or the alias's name. */
  phase: string;
  variables: Variables;
  cwd: string;
  /** Added to the repository's environment. */
  env?: Env;
  /** An alias keeps the terminal and stdout. A hook writes to stderr. */
  isAlias?: boolean;
  /** What a hook reads instead of its variables. Commands that run side by side never get wt's own. */
  stdin?: "own" | "empty";
  /** Sends a command's output to a file. */
  logFor?(command: NamedCommand): string;
}

/** A configured command that ran and failed. Its code becomes wt's. */
export class CommandFailed extends WtError {
  constructor(label: string, code: number) {
    super(`${label} failed with exit code ${code}`, undefined, code);
  }
}

export function labelOf(phase: string, { author }: AuthoredScript, { name }: NamedCommand): string {
  return `${phase} ${author}${name === undefined ? "" : `:${name}`}`;
}

function variablesOf({ phase, variables, cwd, isAlias }: Invocation, { name }: NamedCommand): Variables {
  return { args: [], ...isAlias ? {} : { hook_type: phase, hook_name: name }, ...variables, cwd };
}

export function renderStep(
  repo: Repo,
  script: AuthoredScript,
  command: NamedCommand,
  invocation: Invocation,
): ShellCommand {
  return renderScriptCommand(
    repo,
    labelOf(invocation.phase, script, command),
    command.template,
    variablesOf(invocation, command),
  );
}

function outputFor({ host }: Repo, command: NamedCommand, invocation: Invocation, alone: boolean): Output {
  if (invocation.logFor) return { file: invocation.logFor(command) };
  if (alone && host.sharesStderr && invocation.isAlias) return "terminal";
  // Anything but a terminal may be a pipe, which a daemon that the hook leaves behind would hold open.
  if (alone && host.sharesStderr && Deno.stderr.isTerminal()) return "stderr";
  return { onLine: (line) => host.report({ kind: "output", message: alone ? line : `${command.name} │ ${line}` }) };
}

function inputFor(command: NamedCommand, invocation: Invocation, alone: boolean): string | undefined {
  const { isAlias, stdin } = invocation;
  if (stdin) return stdin === "own" && alone ? undefined : "";
  return isAlias ? undefined : JSON.stringify(variablesOf(invocation, command));
}

/** Returns a signal that the commands heard, and survived. */
async function runStep(
  repo: Repo,
  script: AuthoredScript,
  step: NamedCommand[],
  invocation: Invocation,
): Promise<StopSignal | undefined> {
  // All are rendered first, so that a fault in one template starts none of them.
  const rendered = step.map((command) => ({ command, ...renderStep(repo, script, command, invocation) }));
  const signals = await allFinished(rendered.map(async ({ command, env, ...text }) => {
    const label = labelOf(invocation.phase, script, command);
    repo.host.report({ kind: invocation.isAlias ? "trace" : "info", message: `${label}: ${text.display.trim()}` });
    const { code, heard } = await runLogged(repo, { label, ownsSignals: invocation.isAlias, ...text }, {
      cwd: invocation.cwd,
      env: { ...repo.env, ...invocation.env, ...env },
      input: inputFor(command, invocation, step.length === 1),
      output: outputFor(repo, command, invocation, step.length === 1),
    });
    if (code !== 0) throw new CommandFailed(label, code);
    return heard;
  }));
  return signals.find((signal) => signal);
}

/** An earlier command may have set vars. Those of a branch that has been deleted are kept as they were. */
async function withCurrentVars(repo: Repo, variables: Variables): Promise<Variables> {
  const branch = variables.branch as string | undefined;
  const kept = (await repo.refs()).branch(branch) ? {} : variables.vars as Variables | undefined;
  return { ...variables, vars: { ...kept, ...parsedVars(repo, branch) } };
}

/** Runs scripts step by step, a table's commands one after another, and throws at the first that fails. */
export async function runScripts(
  repo: Repo,
  scripts: readonly AuthoredScript[],
  invocation: Invocation,
): Promise<void> {
  let heard: StopSignal | undefined;
  for (const script of scripts) {
    for (const step of script.form === "table" ? script.steps.flat().map((command) => [command]) : script.steps) {
      // A step may outlive Ctrl-C, as an editor does, but the user did not ask for the next one.
      if (heard) throw new Interrupted(heard);
      const variables = await withCurrentVars(repo, invocation.variables);
      heard = await runStep(repo, script, step, { ...invocation, variables });
      await repo.refreshConfig();
    }
  }
}
