// Which program an agent is, and the shell command that starts it.
import { PROGRAMS } from "../../agents/programs.ts";
import { asMessage } from "../../agents/typing.ts";
import type { Session } from "../../config/session.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { askApproval } from "../../hooks/gate.ts";
import { agentCommands } from "../../hooks/scripts.ts";
import { toBytes } from "../../system/bytes.ts";
import { WtError } from "../../system/errors.ts";
import { findProgram } from "../../system/programs.ts";
import { didYouMean, shellQuote } from "../../system/text.ts";

export interface ChosenProgram {
  name: string;
  /** From `[agents]`. Absent for a built-in one. */
  template?: string;
}

/** Linux takes no single argument of 128 KiB or more. */
const LONGEST_ARGUMENT = 131_000;

function fitsAnArgument(text: string): boolean {
  return !text.includes("\0") && toBytes(text).length <= LONGEST_ARGUMENT;
}

/** How a prompt reaches the program. A template sees to that itself. */
export function routeOf({ name, template }: ChosenProgram, prompt: string | undefined): "command" | "pipe" | "paste" {
  const { misreads, readsPipe } = PROGRAMS.get(name) ?? {};
  if (prompt === undefined || template !== undefined) return "command";
  return fitsAnArgument(prompt) && !misreads?.test(prompt) ? "command" : readsPipe ? "pipe" : "paste";
}

function firstOnPath({ repo }: Session): string {
  const name = [...PROGRAMS.keys()].find((each) => findProgram(each, repo.env));
  if (name) return name;
  throw new WtError(
    `No agent is on PATH: wt looked for ${[...PROGRAMS.keys()].join(", ")}`,
    'Install one, or add your own to the config: [agents.NAME] command = "my-agent {{ prompt }}", and name it with --with.',
  );
}

async function checkTemplate({ repo, host }: Session, name: string, template: string, prompt?: string): Promise<void> {
  (await import("../../config/template/render.ts")).assertParses(repo, `agents.${name}`, template);
  if (prompt === undefined) return;
  const remedy = `Have agents.${name}.command read the file {{ prompt_file }}.`;
  if (!/\bprompt(_file)?\b/.test(template)) {
    const hint = `Put {{ prompt }} or {{ prompt_file }} in agents.${name}.command.`;
    host.report({ kind: "warning", message: `The command of ${name} does not use the prompt`, hint });
  } else if (/\{\{-? *prompt\b/.test(template) && !fitsAnArgument(prompt)) {
    if (prompt.includes("\0")) throw new WtError("No command can take a prompt with a NUL character", remedy);
    host.report({ kind: "warning", message: "The prompt may be too long for a program's argument", hint: remedy });
  }
}

/** Throws unless the program can be started, so call it before making anything. */
export async function chooseProgram(session: Session, wanted?: string, prompt?: string): Promise<ChosenProgram> {
  const configured = agentCommands(session.config);
  const name = wanted ?? session.config.get("agent.default") ?? firstOnPath(session);
  const [own, builtIn] = [configured.get(name), PROGRAMS.get(name)];
  if (own) {
    if (own.author === "project" && !await askApproval(session, [own])) {
      throw new WtError(
        `The project's agent ${name} needs approval, so nothing was started`,
        "Read it above. Add --yes to allow it for this run, or run `wt config approvals add` in a terminal.",
      );
    }
    await checkTemplate(session, name, own.template, prompt);
    return { name, template: own.template };
  }
  if (!builtIn) {
    const known = [...new Set([...PROGRAMS.keys(), ...configured.keys()])];
    const remedy = `Choose from ${known.join(", ")}, or add it to the config under [agents.NAME].`;
    throw new WtError(`There is no agent named ${name}`, didYouMean(name, known) + remedy);
  }
  if (findProgram(name, session.repo.env)) return { name };
  throw new WtError(
    `${name} is not on PATH`,
    `Install it with \`npm install -g ${builtIn.package}\`, or choose another with --with.`,
  );
}

/** The prompt is only ever a quoted value in it. */
export async function commandFor(
  { repo }: Session,
  { name, template }: ChosenProgram,
  worktree: Worktree,
  prompt: string | undefined,
  promptFile: string,
): Promise<string> {
  if (template === undefined) {
    const { options, beforePrompt } = PROGRAMS.get(name) ?? {};
    const bare = options ? `${name} ${options}` : name;
    const route = routeOf({ name }, prompt);
    if (route === "pipe") return `cat ${shellQuote(promptFile)} | ${bare}`;
    return prompt === undefined || route === "paste"
      ? bare
      : `${bare} ${beforePrompt}${shellQuote(asMessage(name, prompt))}`;
  }
  const { renderCommand, standalone, variablesFor } = await import("../../config/template/render.ts");
  // An empty list makes no word, where an empty text would make an empty one.
  const variables = { ...await variablesFor(repo, worktree), prompt: prompt ?? [], prompt_file: promptFile };
  return standalone(renderCommand(repo, `agents.${name}`, template, variables));
}
