import type { Context } from "../cli/context.ts";
import { writeAtomically } from "../system/files.ts";
import { maskCredentials } from "../system/text.ts";
import { VERSION } from "../system/version.ts";

/** Writes what a bug report needs among the logs. */
export async function writeDiagnostic(context: Context, exitCode: number): Promise<void> {
  const transcript = context.transcript.map(({ kind, message }) => `${kind}: ${message}`).join("\n");
  const { repo, config } = await context.session();
  const gitVersion = await repo.git.uninterruptible().text(["--version"]);
  const sections: [string, string][] = [
    ["Command", `${context.commandLine}\nexit code ${exitCode}`],
    ["Versions", `wt ${VERSION}\nDeno ${Deno.version.deno} on ${Deno.build.target}\n${gitVersion}`],
    ["Worktrees", repo.worktrees.map((worktree) => JSON.stringify(worktree)).join("\n")],
    ...config.sources.flatMap(({ origin, text }): [string, string][] => text === undefined ? [] : [[origin, text]]),
    ["Log", transcript],
  ];
  const path = repo.statePath("logs", "diagnostic.md");
  const body = sections.map(([title, text]) => `## ${title}\n\n${text.trimEnd().replace(/^/gm, "    ")}\n`).join("\n");
  writeAtomically(path, maskCredentials(`# wt diagnostic\n\n${body}`));
  context.report({
    kind: "info",
    message: `Wrote ${context.showPath(path)}`,
    hint: "It holds your config, so read it before you share it.",
  });
}
