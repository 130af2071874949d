// Hands a finished review to the agent whose work it is about.
import type { Agent, FoundAgent } from "../../agents/agents.ts";
import { agentsIn } from "../../agents/find.ts";
import { probeAgent, sendMessage } from "../../agents/send.ts";
import type { Session } from "../../config/session.ts";
import { asFailure, messageOf, WtError } from "../../system/errors.ts";
import { requireWorktree } from "../../worktrees/names.ts";
import { feedbackOf } from "./feedback.ts";
import type { Delivery, Review } from "./model.ts";

/** Neither of these throws, since nothing may keep the comments from being printed. */
export interface Courier {
  /** What `deliver` would meet now. */
  probe(): Promise<Delivery>;
  deliver(review: Review): Promise<Delivery>;
}

/** Claude Code and Gemini CLI would attach the file that an `@path` in a quoted line names, and some programs expand tabs. */
function messageFor(review: Review): string {
  const feedback = feedbackOf(review);
  const caveats = [
    feedback.includes("@") && "A backslash was put before each at sign above.",
    feedback.includes("\t") && "Tabs above may have become spaces.",
  ].filter(Boolean);
  if (caveats.length === 0) return feedback;
  const exact = `\`wt review --show ${review.id}\` prints the exact text.`;
  return `${feedback.replaceAll("@", "\\@")}\n\n${caveats.join(" ")} ${exact}`;
}

/** A bare approval of code would only set the agent working again, just as its branch is to be merged. */
function needsAction({ kind, verdict, summary, comments }: Review): boolean {
  return kind === "plan" || verdict !== "approved" || summary !== "" || comments.length > 0;
}

/** `owner` is a branch, or a worktree's path. */
export function courierTo(session: Session | undefined, owner: string | undefined): Courier {
  async function attempt(
    sent: boolean,
    act: (session: Session, found: FoundAgent) => Promise<Agent>,
  ): Promise<Delivery> {
    try {
      if (!session || owner === undefined) {
        throw new WtError("The plan belongs to no worktree, so it has no agent", "Run this in the agent's worktree.");
      }
      // By its whole name: a part could match another attempt at the same task.
      const [found] = await agentsIn(session, await requireWorktree(session, owner));
      return { sent, agent: (await act(session, found)).program };
    } catch (error) {
      return { sent: false, error: messageOf(error), hint: asFailure(error)?.hint };
    }
  }
  return {
    probe: () => attempt(false, probeAgent),
    deliver: (review) =>
      needsAction(review)
        ? attempt(true, (session, found) => sendMessage(session, found, messageFor(review)))
        : Promise.resolve({ sent: false }),
  };
}
