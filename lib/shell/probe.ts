import { allFinished } from "../system/async.ts";
import { expectedFailure } from "../system/errors.ts";
import { readText } from "../system/files.ts";
import type { Env } from "../system/process.ts";
import { checkCommandName, WRAPPER_VERSION } from "./function.ts";
import { findShellProgram } from "./installed.ts";
import { askShell, type Findings, type Session } from "./probe_session.ts";
import type { Shell } from "./shells.ts";
import { hasWorktrunkHeader } from "./worktrunk.ts";

/** How the integration fares in one shell. */
export interface ShellReport {
  shell: Shell;
  status: "working" | "not-configured" | "shadowed" | "outdated" | "broken" | "timeout";
  /** The file that defines the function, where the shell can tell. */
  source: string | null;
  completions: boolean;
  /** What was found and, unless all is well, the remedy. */
  detail: string;
}

export interface ProbeOptions {
  env: Env;
  commandName: string;
  signal?: AbortSignal;
}

type Verdict = [status: ShellReport["status"], detail: string];

const TIMEOUT_MS = 10_000;

function installCommand({ shell, commandName }: Session): string {
  return `\`wt config shell install ${shell}${commandName === "wt" ? "" : ` --cmd ${commandName}`}\``;
}

function origin({ source }: Findings): string {
  return source ? ` from ${source}` : "";
}

function judgeStartUp({ timedOut }: Findings, { shell, timeoutMs }: Session): Verdict {
  const guard = `make it run only on a terminal, and after the line that loads wt`;
  return timedOut
    ? [
      "timeout",
      `${shell} did not finish its start-up files within ${timeoutMs / 1000} s. ` +
      `Look in them for a command that waits or starts another program, and ${guard}.`,
    ]
    : [
      "broken",
      `${shell} ended before its start-up files were through. Start it to see any error. ` +
      `If they have an \`exit\`, or an \`exec\` of another program, ${guard}.`,
    ];
}

/** The call did not arrive at wt through one of wt's functions. */
function judgeStranger(found: Findings, session: Session): Verdict {
  const { shell, commandName: name } = session;
  const install = installCommand(session);
  const otherName = `or choose another name with \`wt config shell install ${shell} --cmd NAME\``;
  const ours = found.kind === "function" && found.definition.includes("__wt_");
  if (found.kind === "alias") {
    return ["shadowed", `${name} is an alias (${found.definition}). Remove it from the start-up files, ${otherName}.`];
  }
  if (found.kind === "function" && !ours) {
    return ["shadowed", `${name} is another function${origin(found)}. Remove it and run ${install}, ${otherName}.`];
  }
  if (found.program && !found.answer) {
    const remedy = `Put this wt's folder before it on PATH, ${otherName}.`;
    return ["shadowed", `${name} runs ${found.program}, which does not answer as this wt does. ${remedy}`];
  }
  if (ours) {
    return ["broken", `The function${origin(found)} cannot run wt. Put wt's folder on PATH, or correct WORKTRUNK_BIN.`];
  }
  return [
    "not-configured",
    `A new session has no ${name} function. ${found.program ? "Run" : "Put wt's folder on PATH and run"} ${install}. ` +
    "If the line is there already, it never runs: look for a return, a condition or an error before it.",
  ];
}

function completionsNote(found: Findings, session: Session): string {
  if (found.completions) return "";
  return found.lacksCompinit
    ? " Nothing completes, since compinit never runs. Add `autoload -Uz compinit && compinit` to .zshrc."
    : ` Completions are not registered. Load all that \`wt config shell init ${session.shell}\` prints, ` +
      "after anything that resets completions.";
}

function isWorktrunks({ source, answer }: Findings): boolean {
  return !answer?.wrapperVersion && source !== null && hasWorktrunkHeader(readText(source) ?? "");
}

function judge(found: Findings, session: Session): Verdict {
  const { shell, commandName: name } = session;
  if (found.kind === undefined) return judgeStartUp(found, session);
  if (found.timedOut && !found.returned) {
    const remedy = `Run \`${name} --version\` in ${shell} to see what it waits for.`;
    return ["timeout", `${shell} started, but a call to ${name} did not end in time. ${remedy}`];
  }
  const { answer, moved } = found;
  if (!answer || !(moved || answer.wrapperVersion || answer.shell)) return judgeStranger(found, session);
  const subject = `The ${name} function${origin(found)}`;
  if (moved && isWorktrunks(found)) {
    return ["working", `${subject} is Worktrunk's, and changes directory. ${installCommand(session)} replaces it.`];
  }
  if (answer.wrapperVersion !== String(WRAPPER_VERSION)) {
    const remedy = `Remove that copy, run ${installCommand(session)} and start a new shell.`;
    return ["outdated", `${subject} is left from another version of wt. ${remedy}`];
  }
  if (!moved) {
    const remedy = "Look for a wrapper that runs it in a subshell or a pipe, or a hook that changes directory again.";
    return ["broken", `${subject} runs wt, but the shell does not change directory. ${remedy}`];
  }
  return ["working", `${subject} changes directory.${completionsNote(found, session)}`];
}

function loginNote([status]: Verdict, [loginStatus]: Verdict): string {
  if (status !== "working") return loginStatus === "working" ? " Only a login shell gets it." : "";
  if (loginStatus === "working") return " A login shell gets it too.";
  return loginStatus === "not-configured"
    ? " A login shell does not get it: add `. ~/.bashrc` to ~/.bash_profile, or to ~/.profile if you use that."
    : ` A login shell does not get it (${loginStatus}): check ~/.bash_profile and ~/.profile.`;
}

async function examine(session: Session): Promise<ShellReport> {
  const { shell } = session;
  const sessions = shell === "bash" ? [session, { ...session, login: true }] : [session];
  const [found, login] = await allFinished(sessions.map(askShell)) as [Findings, Findings?];
  const verdict = judge(found, session);
  const detail = verdict[1] + (login ? loginNote(verdict, judge(login, session)) : "");
  return { shell, status: verdict[0], source: found.source, completions: found.completions, detail };
}

function unasked(shell: Shell, status: ShellReport["status"], detail: string): ShellReport {
  return { shell, status, source: null, completions: false, detail };
}

/** Asks the real shell whether the integration works. No start-up file is parsed. */
export async function probeShell(shell: Shell, options: ProbeOptions): Promise<ShellReport> {
  checkCommandName(options.commandName);
  const program = findShellProgram(shell, options.env);
  if (!program) return unasked(shell, "not-configured", `${shell} is not on PATH. Install it first.`);
  const timeoutMs = Number(options.env.WORKTRUNK_PROBE_TIMEOUT_MS) || TIMEOUT_MS;
  try {
    return await examine({ ...options, shell, program, timeoutMs });
  } catch (error) {
    options.signal?.throwIfAborted();
    const { message, hint = "" } = expectedFailure(error);
    return unasked(shell, "broken", `${message}. ${hint}`.trim());
  }
}
