// Hands a finished review to the agent whose work it is about.
import type { Agent } from "../../agents/agents.ts";
import type { Session } from "../../config/session.ts";
import { asFailure, messageOf, WtError } from "../../system/errors.ts";
import { findListener, sendToAgent } from "../agent/send.ts";
import { feedbackOf } from "./feedback.ts";
import type { Delivery, Review } from "./model.ts";

/** Neither of these throws, since nothing may keep the comments from being printed. */
export interface Courier {
  /** What `deliver` would meet now. */
  probe(): Promise<Delivery>;
  deliver(review: Review): Promise<Delivery>;
}

function messageFor(review: Review): string {
  const feedback = feedbackOf(review);
  if (!feedback.includes("\t")) return feedback;
  // Claude Code does that to a paste.
  return `${feedback}\n\nTabs above may have become spaces. \`wt review --show ${review.id}\` prints the exact text.`;
}

/** A bare approval of code would only set the agent working again, just as its branch is to be merged. */
function needsAction({ kind, verdict, summary, comments }: Review): boolean {
  return kind === "plan" || verdict !== "approved" || summary !== "" || comments.length > 0;
}

/** `owner` is a branch, or a worktree's path. */
export function courierTo(session: Session | undefined, owner: string | undefined): Courier {
  async function attempt(sent: boolean, act: (session: Session, name: string) => Promise<Agent>): Promise<Delivery> {
    try {
      if (!session || owner === undefined) {
        throw new WtError("The plan belongs to no worktree, so it has no agent", "Run this in the agent's worktree.");
      }
      return { sent, agent: (await act(session, owner)).program };
    } catch (error) {
      return { sent: false, error: messageOf(error), hint: asFailure(error)?.hint };
    }
  }
  return {
    probe: () => attempt(false, findListener),
    deliver: (review) =>
      needsAction(review)
        ? attempt(true, (session, name) => sendToAgent(session, name, messageFor(review)))
        : Promise.resolve({ sent: false }),
  };
}
