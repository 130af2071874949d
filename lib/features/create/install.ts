import type { Session } from "../../config/session.ts";
import { runLogged } from "../../hooks/command_log.ts";
import { askApproval } from "../../hooks/gate.ts";
import { installTexts } from "../../hooks/install_commands.ts";

/** What became of one command that installs dependencies. */
export interface Installation {
  /** The shell command. */
  command: string;
  /** `skipped` means that it was not approved. */
  outcome: "installed" | "failed" | "skipped";
}

async function runInstaller({ repo, host }: Session, cwd: string, command: string): Promise<Installation> {
  host.report({ kind: "info", message: `Installing dependencies: ${command}` });
  const { code } = await runLogged(repo, { label: "install", script: command }, {
    cwd,
    env: repo.env,
    input: "",
    output: { onLine: (message) => host.report({ kind: "output", message }) },
  });
  if (code === 0) return { command, outcome: "installed" };
  host.report({
    kind: "warning",
    message: `\`${command}\` failed with exit code ${code}`,
    hint: "The worktree is ready otherwise. Mend the cause, and run that command in it.",
  });
  return { command, outcome: "failed" };
}

/** Installs what a worktree's lock files name. Neither a refusal nor a failure is an error. */
export async function installDependencies(session: Session, root: string): Promise<Installation[]> {
  const texts = installTexts(root);
  const allowed = await askApproval(session, texts);
  if (allowed === undefined) {
    session.host.report({
      kind: "info",
      message: "Dependencies are not installed, as there is no terminal to ask on",
      hint: "Run the command above in the worktree. Next time add --yes, or allow it once in a terminal.",
    });
  }
  const installations: Installation[] = [];
  for (const { template: command } of texts) {
    installations.push(allowed ? await runInstaller(session, root, command) : { command, outcome: "skipped" });
  }
  return installations;
}
