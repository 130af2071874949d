import type { Context, Input } from "../../../cli/command.ts";
import type { Config } from "../../../config/config.ts";
import type { Session } from "../../../config/session.ts";
import { readApprovals, updateApprovals } from "../../../hooks/approval_file.ts";
import { describeTexts, spellingsOf, storeApproval, unapproved } from "../../../hooks/gate.ts";
import { installTexts } from "../../../hooks/install_commands.ts";
import { projectTexts } from "../../../hooks/scripts.ts";
import { WtError } from "../../../system/errors.ts";
import { plural, visible } from "../../../system/text.ts";
import type { APPROVALS_ADD, APPROVALS_CLEAR, APPROVALS_LIST } from "./spec.ts";

const GUIDANCE = "commit.generation.template-append";

/** What was approved for this project, and is no longer in its file. */
function staleApprovals({ config, current }: Session): string[] {
  const texts = [...projectTexts(config), ...current ? installTexts(current.path) : []];
  const templates = new Set(texts.map(({ template }) => template));
  return [...readApprovals(config)].flatMap(([project, texts]) => config.identifiers.includes(project) ? texts : [])
    .filter((approved) => !spellingsOf(approved).some((text) => templates.has(text)));
}

function requireProjectFile({ sources }: Config): void {
  if (sources.some(({ kind, text }) => kind === "project" && text !== undefined)) return;
  throw new WtError(
    "There is no project file here",
    "Go to a worktree that has one, or run `wt config create --project`.",
  );
}

async function add({ flags }: Input<typeof APPROVALS_ADD>, context: Context): Promise<void> {
  const session = await context.session();
  const { config } = session;
  config.assertValid();
  if (config.follows("exit-codes")) requireProjectFile(config);
  const texts = flags.all ? projectTexts(config) : await unapproved(session, projectTexts(config));
  if (texts.length === 0) return context.report({ kind: "info", message: "Nothing waits for approval" });
  const count = plural(texts.length, "command");
  context.report({ kind: "warning", message: `${config.identifier} asks to use ${count}\n${describeTexts(texts)}` });
  await context.requireConsent("Allow, and remember?", "Read the commands above, then add --yes to approve them.");
  await storeApproval(session, texts);
  context.report({ kind: "success", message: `Approved ${count}` });
}

async function clear({ flags }: Input<typeof APPROVALS_CLEAR>, context: Context): Promise<void> {
  const { config } = flags.global ? await context.configAnywhere() : await context.session();
  config.assertValid();
  // On a branch without the file, every approval would look stale.
  if (flags.stale) requireProjectFile(config);
  const stale = flags.stale ? new Set(staleApprovals(await context.session())) : undefined;
  const goes = (text: string, project: string): boolean =>
    Boolean(flags.global) || (config.identifiers.includes(project) && (stale?.has(text) ?? true));
  const going = [...readApprovals(config)].flatMap(([project, texts]) => texts.filter((text) => goes(text, project)));
  if (going.length === 0) return context.report({ kind: "info", message: "There are no approvals to clear" });
  await updateApprovals(config, (texts, project) => texts.filter((text) => !goes(text, project)));
  context.report({ kind: "success", message: `Cleared ${plural(going.length, "approval")}` });
}

async function list({ flags }: Input<typeof APPROVALS_LIST>, context: Context): Promise<void> {
  const session = await context.validSession();
  const texts = projectTexts(session.config);
  const waiting = new Set(await unapproved(session, texts));
  const stale = staleApprovals(session);
  if (flags.format === "json") {
    return context.printJson({
      state: texts.length === 0 ? "no_commands" : waiting.size > 0 ? "approval_required" : "approved",
      commands: texts.map((text) => ({
        phase: text.phase === GUIDANCE && session.config.follows("json-shapes") ? "commit-template-append" : text.phase,
        name: text.name ?? null,
        template: text.template,
        approved: !waiting.has(text),
      })),
      stale,
    });
  }
  const sections = Object.entries({
    "Approved": describeTexts(texts.filter((text) => !waiting.has(text))),
    "Needs approval": describeTexts([...waiting]),
    "Approved, but no longer in the project file": stale.join("\n"),
  }).filter(([, body]) => body !== "").map(([title, body]) => `${title}:\n${visible(body).replace(/^/gm, "  ")}`);
  if (sections.length > 0) context.print(sections.join("\n\n"));
  else context.report({ kind: "info", message: "The project has nothing that needs approval" });
}

export const run = { add, clear, list };
