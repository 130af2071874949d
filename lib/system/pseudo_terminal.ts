// Deno cannot open a pseudo-terminal, so `script`, which Linux and macOS both ship, lends one.
import { isWindows } from "./path.ts";
import type { Invocation } from "./process.ts";
import { findProgram } from "./programs.ts";
import { shellQuote } from "./text.ts";

/** Wide, so that messages do not wrap. Under 15 rows, zsh does not greet a new user with its set-up menu. */
const SIZE = "rows 14 cols 300";

/** A script of ours prints this to have Enter pressed. */
export const ASK_FOR_ENTER: string = "\x1b_wt:enter\x1b\\";

/** Programs wait for the answers to these: where the cursor is, and what kind of terminal this is. */
const ANSWERS: readonly [query: RegExp, answer: string][] = [
  [/\x1b\[6n/g, "\x1b[1;1R"],
  [/\x1b\[0?c/g, "\x1b[?62c"],
  [/\x1b_wt:enter/g, "\r"],
];

/** The same program on a terminal of its own, whose keyboard and screen are the pipes. `undefined` without `script`. */
export function onPseudoTerminal({ program, args, env }: Invocation, pidFile: string): Invocation | undefined {
  const script = isWindows ? undefined : findProgram("script", { PATH: `/usr/bin:/bin:${env.PATH}` });
  if (!script) return undefined;
  const line = [
    `stty ${SIZE}`,
    `echo $$ >${shellQuote(pidFile)}`,
    env.SHELL ? `SHELL=${shellQuote(env.SHELL)}` : "unset SHELL",
    `exec ${[program, ...args].map(shellQuote).join(" ")}`,
  ].join("; ");
  return {
    program: script,
    args: Deno.build.os === "linux" ? ["-qc", line, "/dev/null"] : ["-q", "/dev/null", "/bin/sh", "-c", line],
    env: { ...env, SHELL: "/bin/sh" },
  };
}

/** What a terminal would send back on receiving this output. */
export function terminalAnswers(output: string): string {
  return ANSWERS.map(([query, answer]) => answer.repeat(output.match(query)?.length ?? 0)).join("");
}

/** The lines of text in a terminal's output. */
export function linesShown(output: string): string[] {
  return output.replace(/\x1b[\]P_][^]*?(\x07|\x1b\\)|\x1b\[[0-?]*[ -/]*[@-~]|\x1b[ -/]*[0-~]/g, "")
    .split(/[\r\n]+/).map((line) => line.trimEnd()).filter(Boolean);
}
