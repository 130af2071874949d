// What -vv writes among the logs.
import type { Context } from "../cli/context.ts";
import type { Session } from "../config/session.ts";
import { type Call, TRACE_FILE } from "../features/config/state/logs/profile/trace.ts";
import { type GitCall, TRACED_CALLS } from "../git/git.ts";
import { writeAtomically } from "../system/files.ts";
import { basename } from "../system/path.ts";
import { maskCredentials } from "../system/text.ts";
import { VERSION } from "../system/version.ts";

const LONGEST_OUTPUT = 100_000;

function indented(text: string): string {
  return text.trimEnd().replace(/^/gm, "    ");
}

function traceOf(calls: GitCall[]): Call[] {
  const busyUntil: number[] = [];
  return calls.map(({ line, directory, fed, began, ended, result }) => {
    const free = busyUntil.findIndex((time) => time <= began);
    const lane = free < 0 ? busyUntil.length : free;
    busyUntil[lane] = ended;
    return {
      kind: result ? "cmd_completed" : "cmd_errored",
      ts: Math.round(began * 1000),
      tid: lane + 1,
      context: basename(directory),
      cmd: maskCredentials(line),
      dur_us: Math.round((ended - began) * 1000),
      ...result ? { ok: result.code === 0 } : { err: "no answer in time" },
      stdin: fed,
    };
  });
}

function outputOf({ line, directory, result }: GitCall): string {
  // Git's config may hold tokens in any form.
  const stdout = line.startsWith("git config --list") ? "(left out)\n" : result?.stdout ?? "";
  const output = (stdout.slice(0, LONGEST_OUTPUT) + (result?.stderr ?? "")).replaceAll("\0", "\n");
  return `$ ${line}  [${directory}]\n${output.trim() === "" ? "" : `${indented(output)}\n`}`;
}

/** One line for each report. Those of git calls say how they ended. */
function logOf({ transcript }: Context): string {
  return transcript.map((report) => {
    const call = TRACED_CALLS.get(report);
    const end = call ? `  ${(call.ended - call.began).toFixed(1)} ms, exit code ${call.result?.code ?? "none"}` : "";
    return `${report.kind}: ${report.message}${end}\n`;
  }).join("");
}

async function bugReport({ repo, config }: Session, command: string, log: string): Promise<string> {
  const gitVersion = await repo.git.uninterruptible().text(["--version"]);
  const sections: [string, string][] = [
    ["Command", command],
    ["Versions", `wt ${VERSION}\nDeno ${Deno.version.deno} on ${Deno.build.target}\n${gitVersion}`],
    ["Worktrees", repo.worktrees.map((worktree) => JSON.stringify(worktree)).join("\n")],
    ...config.sources.flatMap(({ origin, text }): [string, string][] => text === undefined ? [] : [[origin, text]]),
    ["Log", log],
  ];
  return `# wt diagnostic\n\n${sections.map(([title, text]) => `## ${title}\n\n${indented(text)}\n`).join("\n")}`;
}

export async function writeDiagnostic(context: Context, exitCode: number): Promise<void> {
  const [log, calls] = [logOf(context), context.transcript.flatMap((report) => TRACED_CALLS.get(report) ?? [])];
  const session = await context.session();
  const pathOf = (name: string): string => session.repo.statePath("logs", name);
  writeAtomically(pathOf(TRACE_FILE), traceOf(calls).map((record) => `${JSON.stringify(record)}\n`).join(""));
  const texts = {
    "trace.log": log,
    "subprocess.log": calls.map(outputOf).join(""),
    "diagnostic.md": await bugReport(session, `${context.commandLine}\nexit code ${exitCode}`, log),
  };
  for (const [name, text] of Object.entries(texts)) writeAtomically(pathOf(name), maskCredentials(text));
  context.report({
    kind: "info",
    message: `Wrote ${context.showPath(pathOf("diagnostic.md"))}, and the traces beside it`,
    hint: "It holds your config, so read it before you share it.",
  });
}
