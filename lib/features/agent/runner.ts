// The two scripts that a pane runs. They are files, so that neither tmux nor `ps` sees a prompt or the environment.
import { NO_AGENT_VARIABLE } from "../../agents/programs.ts";
import { agentFile } from "../../agents/records.ts";
import { toBytes } from "../../system/bytes.ts";
import { type Env, withoutVariables } from "../../system/process.ts";
import { findProgram } from "../../system/programs.ts";
import { shellQuote } from "../../system/text.ts";

/** They describe the pane, so they come from tmux. */
const OF_THE_PANE = ["TERM", "TERM_PROGRAM", "TERM_PROGRAM_VERSION", "TMUX", "TMUX_PANE"];

/** They describe the caller: its terminal, its shell function, or the agent that it runs in. */
const OF_THE_CALLER = [
  ...["PWD", "OLDPWD", "SHLVL", "_", "COLUMNS", "LINES", "WORKTRUNK_SHELL", "WORKTRUNK_WRAPPER_VERSION"],
  ...[
    "CLAUDECODE",
    "CLAUDE_CODE_ENTRYPOINT",
    "CLAUDE_CODE_SESSION_ID",
    "CLAUDE_CODE_CHILD_SESSION",
    "CLAUDE_PROJECT_DIR",
  ],
  ...["CODEX_THREAD_ID", "GEMINI_CLI", "OPENCODE", "WT_ALIAS_DEPTH", NO_AGENT_VARIABLE],
];

export function withoutCallersMarks(env: Env): Env {
  return withoutVariables(env, OF_THE_CALLER);
}

/** The agent gets the caller's environment, and not that of whoever once started the tmux server. */
function commandScript(env: Env, folder: string, command: string): string {
  const settings = Object.entries(withoutVariables(withoutCallersMarks(env), OF_THE_PANE))
    .filter(([name]) => /^[A-Za-z_]\w*$/.test(name))
    // With `command`, a name that this sh keeps read-only does not end it.
    .map(([name, value]) => `command export ${shellQuote(`${name}=${value}`)} 2>/dev/null`);
  return [...settings, 'rm -f -- "$0"', "trap : INT QUIT", `cd ${shellQuote(folder)} || exit`, command, ""].join("\n");
}

/** It starts nothing until the agent's record is there, and leaves the exit code and the screen behind. */
function runnerScript(env: Env, id: string): string {
  const file = (kind: Parameters<typeof agentFile>[2]): string => shellQuote(agentFile(env, id, kind));
  const tmux = shellQuote(findProgram("tmux", env) ?? "tmux");
  return `PATH=/usr/bin:/bin:$PATH
rm -f -- "$0"
trap : INT QUIT
tries=0
until [ -e ${file("json")} ]; do
  [ $((tries += 1)) -lt 3000 ] || { rm -f -- ${file("command.sh")} ${file("prompt")}; exit 1; }
  sleep 0.01
done
${tmux} set-option -p -t "$TMUX_PANE" remain-on-exit on
env -i ${OF_THE_PANE.map((name) => `${name}="$${name}"`).join(" ")} /bin/sh ${file("command.sh")}
code=$?
${tmux} capture-pane -p -J -S - -t "$TMUX_PANE" >${file("screen")}
echo "$code" >${file("exit")}
[ "$code" -ne 0 ] || ${tmux} set-option -p -t "$TMUX_PANE" remain-on-exit off
exit "$code"
`;
}

/** Returns the command line for the pane. */
export function writeRunner(env: Env, id: string, folder: string, command: string): string[] {
  const runner = agentFile(env, id, "runner.sh");
  Deno.writeFileSync(agentFile(env, id, "command.sh"), toBytes(commandScript(env, folder, command)), { mode: 0o600 });
  Deno.writeTextFileSync(runner, runnerScript(env, id), { mode: 0o600 });
  return ["/bin/sh", runner];
}
