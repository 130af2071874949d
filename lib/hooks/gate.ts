// The one place that decides whether text from a project file may take effect.
import type { Session } from "../config/session.ts";
import { modernise } from "../config/template/source.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { plural } from "../system/text.ts";
import { type ApprovedSetting, type ProjectText, settingTexts } from "./scripts.ts";

/** Text that `wt config update` has respelled still means what was approved. */
export function spellingsOf(approved: string): string[] {
  return [approved, modernise(approved)];
}

export async function unapproved({ config }: Session, texts: readonly ProjectText[]): Promise<ProjectText[]> {
  if (texts.length === 0) return [];
  const approved = (await import("./approval_file.ts")).approvedHere(config);
  const covered = new Set(approved.flatMap(spellingsOf));
  return texts.filter(({ template }) => !covered.has(template));
}

export function describeTexts(texts: readonly ProjectText[]): string {
  return texts.map(({ phase, name, template }) =>
    `${phase}${name ? ` ${name}` : ""}:\n  ${template.replace(/\n$/, "").replaceAll("\n", "\n  ")}`
  ).join("\n");
}

export async function storeApproval({ config }: Session, texts: readonly ProjectText[]): Promise<void> {
  const { updateApprovals } = await import("./approval_file.ts");
  await updateApprovals(
    config,
    (approved, project) =>
      project === config.identifier ? [...approved, ...texts.map(({ template }) => template)] : approved,
  );
}

/** Asks about the texts that are new. `undefined` means that there was nobody to ask. */
export async function askApproval(session: Session, texts: readonly ProjectText[]): Promise<boolean | undefined> {
  const { config, host } = session;
  const waiting = host.yes ? [] : await unapproved(session, texts);
  if (waiting.length === 0) return true;
  host.report({
    kind: "warning",
    message: `${config.identifier} asks to use ${plural(waiting.length, "command")}\n${describeTexts(waiting)}`,
  });
  const answer = await host.confirm?.("Allow, and remember?");
  if (!answer) return answer;
  await storeApproval(session, waiting).catch((error) =>
    host.report({ kind: "warning", message: `Allowed for this run only: ${expectedFailure(error).message}` })
  );
  return true;
}

/** Whether the project's texts may be used. With nobody to ask it throws, so call it before changing anything. */
export async function requireApproval(session: Session, texts: readonly ProjectText[]): Promise<boolean> {
  const answer = await askApproval(session, texts);
  if (answer === undefined) {
    throw new WtError(
      "The project's commands need approval, and there is no terminal to ask on",
      "Read them above. Add --yes to allow them for this run, or run `wt config approvals add` in a terminal.",
    );
  }
  if (!answer) session.host.report({ kind: "info", message: "Going on without the project's commands" });
  return answer;
}

/** For commands that never ask: the project's value for a setting, if it is approved. */
export async function approvedValue(session: Session, key: ApprovedSetting): Promise<string | undefined> {
  const texts = settingTexts(session.config, key);
  return session.host.yes || (await unapproved(session, texts)).length === 0 ? texts[0]?.template : undefined;
}
