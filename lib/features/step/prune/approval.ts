import type { Session } from "../../../config/session.ts";
import type { HookType } from "../../../config/settings.ts";
import { askApproval, unapproved } from "../../../hooks/gate.ts";
import { Hooks } from "../../../hooks/hooks.ts";
import { hookScripts, scriptTexts } from "../../../hooks/scripts.ts";
import { someOf } from "../../../system/text.ts";
import { hooksOfRemoval } from "../../remove/carry_out.ts";
import type { Candidate } from "./candidates.ts";

/** Has the candidates' hooks approved. With nobody to ask, those that would run an unapproved one are left out. */
export async function approveHooks(session: Session, all: Candidate[]): Promise<{ hooks: Hooks; chosen: Candidate[] }> {
  const { config, host } = session;
  const typesFor = (candidates: Candidate[]): HookType[] => [
    ...new Set(candidates.flatMap(({ worktree }) => hooksOfRemoval(session, worktree))),
  ];
  const texts = typesFor(all).flatMap((type) => scriptTexts(type, hookScripts(config, type)));
  const waiting = host.yes ? [] : await unapproved(session, texts);
  // Worktrunk's prune never asks.
  const answer = waiting.length === 0 ||
    (config.follows("exit-codes") ? undefined : await askApproval(session, waiting));
  const isHeld = (candidate: Candidate): boolean =>
    answer === undefined && typesFor([candidate]).some((type) => waiting.some(({ phase }) => phase === type));
  const chosen = all.filter((candidate) => !isHeld(candidate));
  if (chosen.length < all.length) {
    host.report({
      kind: "warning",
      message: `Skipped, as the project's hooks need approval: ${someOf(all.filter(isHeld).map(({ name }) => name))}`,
      hint: "Add --yes to allow them for this run, or run `wt config approvals add` in a terminal.",
    });
  }
  if (answer === false) host.report({ kind: "info", message: "Going on without the project's commands" });
  const hooks = await Hooks.approve(
    session,
    { types: typesFor(chosen) },
    (scripts) => scripts.filter(({ author }) => answer !== false || author === "user"),
  );
  return { hooks, chosen };
}
