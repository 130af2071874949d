import bash from "../../../shells/probes/bash.eta" with { type: "text" };
import elvish from "../../../shells/probes/elvish.eta" with { type: "text" };
import fish from "../../../shells/probes/fish.eta" with { type: "text" };
import nushell from "../../../shells/probes/nushell.eta" with { type: "text" };
import powershell from "../../../shells/probes/powershell.eta" with { type: "text" };
import xonsh from "../../../shells/probes/xonsh.eta" with { type: "text" };
import zsh from "../../../shells/probes/zsh.eta" with { type: "text" };
import { Eta } from "../../deps/eta.ts";
import { type Limiter, limiter } from "../../system/async.ts";
import { exists, makeFolder, readText, realPath, withTemporaryFolder } from "../../system/files.ts";
import { isAbsolute, join } from "../../system/path.ts";
import { type Env } from "../../system/process.ts";
import { ASK_FOR_ENTER, linesShown } from "../../system/pseudo_terminal.ts";
import { shellCalled } from "../installed.ts";
import { newTerminalEnvironment, paneVariables, withoutTmux } from "./environment.ts";
import { FOLDER_VARIABLE, type Launch, type Limits, type Outcome, runContained } from "./processes.ts";
import { quoteFor, type Shell } from "../shells.ts";

export interface Session extends Limits {
  shell: Shell;
  program: string;
  commandName: string;
  /** The caller's environment. */
  env: Env;
  /** A start-up file that seems to load the function. It picks the remedy, never the status. */
  loadedIn?: string;
  login?: boolean;
  /** As in a pane of tmux. */
  inPane?: boolean;
  /** The PATH to start with, instead of a new terminal's. */
  path?: string;
}

/** What a shell said about the command's name. The scripts write one file for each answer. */
export interface Findings extends Outcome {
  /** `alias`, `function`, or anything else for a program or nothing. Absent if the start-up files never finished. */
  kind?: string;
  /** The text of the alias or function. */
  definition: string;
  source: string | null;
  /** The program of that name on the session's PATH. */
  program: string;
  /** That PATH, from bash and zsh. */
  path?: string;
  completions: boolean;
  lacksCompinit: boolean;
  /** What the function passed to wt. Absent if the call never reached wt. */
  answer?: { wrapperVersion?: string; shell?: string };
  /** The session lasted until after the call. */
  returned: boolean;
  moved: boolean;
}

const TEMPLATES: Readonly<Record<Shell, string>> = { bash, zsh, fish, nushell, powershell, elvish, xonsh, oil: bash };

/** It turns line wrapping off and bracketed paste on, whatever the prompt looks like. */
const ELVISH_EDITOR_STARTS = "\x1b[?7l\x1b[?2004h";

const PLAIN_SHELLS = /^-?(sh|dash|m?ksh|t?csh)$/;

const OUTPUT_LINES = 12;

/** A script stays out of the history, and out of reach of a start-up file that reads its input. */
function launchOf({ shell, login }: Session, file: string): Omit<Launch, "program" | "env"> & { env?: Env } {
  const source = `source ${quoteFor(shell, file)}`;
  const kind = login ? ["-l"] : [];
  switch (shell) {
    case "bash":
    case "oil":
    case "zsh":
      return {
        // Unlike -c, a file leaves no variable by which a start-up file could tell that nobody will type. But with -i,
        // osh passes over a file and prompts.
        args: [...kind, "-i", ...shell === "oil" ? ["-c", source] : [file]],
        // A kind of session that misses the user's settings would cut the history to 500 lines as it starts.
        env: { HISTFILE: `${file}.history`, HISTFILESIZE: "" },
        isSuccessor: (name) => PLAIN_SHELLS.test(name) || (shellCalled(name) ?? shell) !== shell,
      };
    case "fish":
      return { args: [...kind, "-i", "-c", source] };
    case "nushell":
      // Unlike --commands, this reads the autoload folders.
      return { args: [...kind, "--no-history", "--execute", source] };
    case "powershell":
      return {
        args: [...kind, "-NoLogo", "-File", file],
        // Killed, .NET would leave its debugger's sockets behind.
        env: { POWERSHELL_UPDATECHECK: "Off", DOTNET_EnableDiagnostics: "0" },
      };
    case "elvish":
      return {
        // No socket can lie beneath a file, so elvish does without the daemon that keeps its history.
        args: ["-sock", `${file}/socket`, "-db", `${file}.db`],
        // Only its editor has the function and the completions.
        typing: { prompt: ELVISH_EDITOR_STARTS, text: `eval (slurp <${quoteFor("elvish", file)}); exit\nexit\n` },
      };
    case "xonsh":
      return {
        // xonsh caches each command it is given, so this one is always the same.
        args: [...kind, "-i", "-c", `exec(open($${FOLDER_VARIABLE} + "/script", encoding="utf-8").read(), {})`],
        env: { XONSH_HISTORY_BACKEND: "dummy" },
      };
  }
}

function parseAnswer(text: string): Findings["answer"] {
  try {
    return JSON.parse(text);
  } catch {
    // Missing, or cut off by the time limit.
    return undefined;
  }
}

function readFindings(folder: string, outcome: Outcome): Findings {
  const said = (name: string): string | undefined => readText(join(folder, name))?.trim();
  const [source = "", directory] = [said("source"), said("directory")];
  // What names the probe's folder is the probe's own doing.
  const lines = linesShown(outcome.output).filter((line) => !line.includes(folder));
  return {
    ...outcome,
    output: lines.slice(-OUTPUT_LINES).join("\n"),
    path: said("path"),
    kind: said("kind"),
    definition: said("definition") ?? "",
    // Shells also give names such as "stdin" and /dev/fd/63.
    source: isAbsolute(source) && !/^\/(dev|proc)\//.test(source) && exists(source) ? source : null,
    program: said("program") ?? "",
    completions: exists(join(folder, "completions")),
    lacksCompinit: exists(join(folder, "lacks-compinit")),
    answer: parseAnswer(said("target/answer.json") ?? ""),
    returned: directory !== undefined,
    moved: directory !== undefined && realPath(directory) === join(folder, "target"),
  };
}

function runSession(session: Session, call: boolean): Promise<Findings> {
  const { shell, program, commandName } = session;
  return withTemporaryFolder(async (temporary) => {
    const folder = realPath(temporary);
    const file = join(folder, shell === "powershell" ? "script.ps1" : "script");
    const path = (name: string): string => quoteFor(shell, join(folder, name));
    const eta = new Eta({ autoEscape: false, autoTrim: false });
    makeFolder(join(folder, "target"));
    const values = { name: commandName, path, call, askForEnter: ASK_FOR_ENTER };
    Deno.writeTextFileSync(file, eta.renderString(TEMPLATES[shell], values));
    const launch = launchOf(session, file);
    const env = withoutTmux(
      {
        ...newTerminalEnvironment(session.env),
        ...session.path ? { PATH: session.path } : {},
        ...session.inPane ? paneVariables(folder) : {},
        ...launch.env,
      },
      session.env,
      folder,
    );
    return readFindings(folder, await runContained({ ...launch, program, env }, folder, session));
  });
}

/** Nushell refuses the whole script, and then waits at its prompt, if the call's arguments do not suit the command. */
function suitsNushellCall({ kind, definition }: Findings): boolean {
  if (kind === "function") return definition.includes("...");
  // An alias for something else could do anything, so it is not run.
  return kind === "alias" ? /[ /^-]wt /.test(` ${definition} `) : kind !== undefined;
}

/** Each session has a time limit, which must not be spent on waiting for the others. */
const inTurn: Limiter = limiter(Math.max(2, navigator.hardwareConcurrency));

/** Starts an interactive session with the user's own start-up files, and has it examine the command. */
export function askShell(session: Session): Promise<Findings> {
  return inTurn(async () => {
    if (session.shell !== "nushell") return runSession(session, true);
    const found = await runSession(session, false);
    return suitsNushellCall(found) ? runSession(session, true) : found;
  });
}
