// Turns what one session found into a status, with its cause and its remedy.
import { readText } from "../../system/files.ts";
import { WRAPPER_VERSION } from "../function.ts";
import { hasWorktrunkHeader } from "../worktrunk.ts";
import type { Findings, Session } from "./session.ts";

export type Status = "working" | "not-configured" | "shadowed" | "outdated" | "broken" | "timeout";

export type Verdict = [status: Status, detail: string];

export function installCommand({ shell, commandName }: Session): string {
  return `\`wt config shell install ${shell}${commandName === "wt" ? "" : ` --cmd ${commandName}`}\``;
}

function origin({ source }: Findings): string {
  return source ? ` from ${source}` : "";
}

function judgeStartUp({ timedOut, successor }: Findings, { shell, timeoutMs }: Session): Verdict {
  if (successor) {
    return ["broken", `A start-up file of ${shell} puts ${successor} in its place, so set up that shell instead.`];
  }
  return timedOut
    ? [
      "timeout",
      `${shell} did not finish its start-up files within ${timeoutMs / 1000} s. ` +
      "Look in them for a command that waits, asks a question or starts another program.",
    ]
    : [
      "broken",
      `${shell} ended before its start-up files were through. ` +
      "Look in them for an error, an `exit`, or an `exec` of another program.",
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
  if (ours && found.program) {
    return ["broken", `The function${origin(found)} cannot run wt. Correct WORKTRUNK_BIN, or install wt again.`];
  }
  if (ours) return ["broken", `The function${origin(found)} does not find wt on PATH. Run ${install}.`];
  const remedy = session.loadedIn
    ? `${session.loadedIn} has the line, but it never runs: look for a return, a condition or an error before it.`
    : `Run ${install}.`;
  return ["not-configured", `A new session has no ${name} function. ${remedy}`];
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

export function judge(found: Findings, session: Session): Verdict {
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
