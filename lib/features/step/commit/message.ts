import type { Session } from "../../../config/session.ts";
import { nameOf } from "../../../git/worktrees.ts";
import type { ApprovedSetting } from "../../../hooks/scripts.ts";
import type { Host } from "../../../system/host.ts";
import { basename } from "../../../system/path.ts";
import { plural, singleLine, someOf } from "../../../system/text.ts";
import { type Draft, GUIDANCE } from "./draft.ts";

/** Those that have had the hint, which a run of several merges would otherwise repeat. */
const hinted = new WeakSet<Host>();

function modelCommand({ config }: Session): string | undefined {
  return config.get("commit.generation.command")?.trim() || undefined;
}

/** The project's settings that writing a message would use. */
export function settingsForMessage(session: Session, given: string | undefined): ApprovedSetting[] {
  return given === undefined && modelCommand(session) ? [GUIDANCE] : [];
}

/** The message without an LLM: the squashed subjects, or the changed files. */
function builtMessage({ worktree, commits, staged }: Draft): string {
  const change = `Change ${someOf(staged.map((path) => singleLine(basename(path))), 3)}`;
  if (commits.length === 0) return change;
  const subjects = [...commits.toReversed().map(({ subject }) => subject), ...staged.length > 0 ? [change] : []];
  const title = commits.length === 1
    ? subjects[0]
    : `Squash ${plural(commits.length, "commit")} from ${nameOf(worktree)}`;
  return `${title}\n\n${subjects.map((subject) => `- ${subject}`).join("\n")}`;
}

/** The same, in the form that scripts written for Worktrunk expect. */
function worktrunkMessage({ worktree, commits, staged }: Draft): string {
  if (commits.length > 0) {
    const subjects = commits.toReversed().map(({ subject }) => `- ${subject}\n`).join("");
    return `Squash commits from ${nameOf(worktree)}\n\nCombined commits:\n${subjects}`;
  }
  const names = staged.map((path) => singleLine(basename(path)));
  const listed = [names.slice(0, -1).join(", "), ...names.slice(-1)].filter(Boolean).join(" & ");
  return `Changes to ${names.length > 3 ? plural(names.length, "file") : listed}`;
}

export async function promptFor(session: Session, draft: Draft): Promise<string> {
  return (await import("./prompt.ts")).renderPrompt(session, draft);
}

/** The message when nobody gave one. `prompt` spares rendering it a second time. */
export async function writeMessage(session: Session, draft: Draft, prompt?: string): Promise<string> {
  const { repo, config, host } = session;
  const command = modelCommand(session);
  if (command === undefined) {
    if (!config.get("skip-commit-generation-prompt") && !hinted.has(host)) {
      hinted.add(host);
      host.report({
        kind: "info",
        message: "Using a plain commit message",
        hint: "Set commit.generation.command to have an LLM write it, or skip-commit-generation-prompt to hide this.",
      });
    }
    return config.follows("messages") ? worktrunkMessage(draft) : builtMessage(draft);
  }
  host.report({ kind: "progress", message: `Writing the ${draft.commits.length > 0 ? "squash" : "commit"} message` });
  const { askModel } = await import("../../../hooks/model.ts");
  return askModel(repo, command, prompt ?? await promptFor(session, draft), "commit.generation", draft.worktree.path);
}
