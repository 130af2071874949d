// The worker that runs background hooks, in a process of its own.
import type { NamedCommand } from "../config/layer.ts";
import { safeFileName } from "../config/template/filters.ts";
import { pathTemplates } from "../config/template/path_templates.ts";
import { Repo } from "../git/repository.ts";
import { ownEnvironment } from "../system/environment.ts";
import { messageOf } from "../system/errors.ts";
import { makeFolder } from "../system/files.ts";
import { basename, dirname } from "../system/path.ts";
import { CommandFailed, type Invocation, runScripts } from "./runner.ts";
import type { AuthoredScript } from "./scripts.ts";

export interface BackgroundHook extends Pick<Invocation, "phase" | "variables" | "cwd" | "stdin"> {
  scripts: AuthoredScript[];
  /** The log of a command without a name has its position, as in `cmd-0.log`. */
  numbersLogs?: boolean;
}

export interface HookJob {
  commandLine?: string;
  hooks: BackgroundHook[];
  pathTemplate: string;
}

/** Gives each command an empty log of its own. */
function openLogs(
  repo: Repo,
  { phase, variables, cwd, scripts, numbersLogs }: BackgroundHook,
): Map<NamedCommand, string> {
  const subject = safeFileName(String(variables.branch ?? variables.worktree_name ?? basename(cwd)));
  const logs = new Map<NamedCommand, string>();
  for (const { author, steps } of scripts) {
    for (const [position, command] of steps.flat().entries()) {
      const name = command.name || (numbersLogs ? `cmd-${position}` : "cmd");
      const stem = repo.statePath("logs", subject, author, phase, safeFileName(name));
      let path = `${stem}.log`;
      for (let count = 2; [...logs.values()].includes(path); count++) path = `${stem}-${count}.log`;
      makeFolder(dirname(path));
      Deno.writeTextFileSync(path, "");
      logs.set(command, path);
    }
  }
  return logs;
}

/** Nothing orders a table's commands, so each is a script of its own. */
function independentParts(script: AuthoredScript): AuthoredScript[] {
  return script.form === "table" ? script.steps.flat().map((command) => ({ ...script, steps: [[command]] })) : [script];
}

async function runPart(
  repo: Repo,
  hook: BackgroundHook,
  script: AuthoredScript,
  logs: Map<NamedCommand, string>,
): Promise<void> {
  const started: NamedCommand[] = [];
  const logFor = (command: NamedCommand): string => (started.push(command), logs.get(command) ?? "");
  await runScripts(repo, [script], { ...hook, logFor }).catch((error) => {
    const unstarted = script.steps.flat().find((command) => !started.includes(command));
    const command = (error instanceof CommandFailed ? undefined : unstarted) ?? started.at(-1);
    if (command) Deno.writeTextFileSync(logs.get(command) ?? "", `wt: ${messageOf(error)}\n`, { append: true });
  });
}

/** The user's scripts run one after another, and the project's beside them. */
export async function runHookJob({ commandLine, hooks, pathTemplate }: HookJob): Promise<void> {
  const repo = await Repo.open(Deno.cwd(), ownEnvironment(), { commandLine, report() {}, showPath: (path) => path });
  pathTemplates.set(repo, pathTemplate);
  await Promise.all(hooks.flatMap((hook) => {
    const logs = openLogs(repo, hook);
    return [...Map.groupBy(hook.scripts, ({ author }) => author).values()].map(async (scripts) => {
      for (const script of scripts) {
        await Promise.all(independentParts(script).map((part) => runPart(repo, hook, part, logs)));
      }
    });
  }));
}
