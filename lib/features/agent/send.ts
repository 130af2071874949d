import type { Agent } from "../../agents/agents.ts";
import { sendMessage } from "../../agents/send.ts";
import type { Session } from "../../config/session.ts";
import { UsageError } from "../../system/errors.ts";
import { agentsNamed } from "./named.ts";

/** Types a message to the agent of a worktree as one paste, and submits it. */
export async function sendToAgent(session: Session, name: string, text: string): Promise<Agent> {
  const message = text.replace(/[\r\n]+$/, "");
  if (message.trim() === "") {
    throw new UsageError("The message is empty", "Write it after the branch, or give - and pipe it in.");
  }
  const [found] = await agentsNamed(session, name);
  return sendMessage(session, found, message);
}
