// Tells wt what OpenCode is doing. `wt config plugins opencode install` writes this file, and replaces any edits.
import { spawn } from "node:child_process";
import process from "node:process";

/** @param {Record<string, string | undefined>} event */
function runHook(event) {
  return new Promise((resolve) => {
    const args = ["config", "plugins", "opencode", "hook"];
    const child = spawn("wt", args, { stdio: ["pipe", "ignore", "ignore"], timeout: 10_000 });
    child.on("error", resolve).on("close", resolve);
    child.stdin.on("error", resolve).end(JSON.stringify(event));
  });
}

/**
 * All sessions in one folder count as one agent, so that a subagent's end is not the end of the turn.
 * @param {{ directory: string }} project
 */
export function WtPlugin({ directory }) {
  /** @type {Set<string>} */
  const busy = new Set();
  /** @type {Map<string, string>} The session that asks, by the question's id. */
  const questions = new Map();
  let [state, told] = ["idle", Promise.resolve()];

  /** @param {string} name @param {string} [prompt] */
  function tell(name, prompt) {
    const event = { hook_event_name: name, session_id: `${process.pid} ${directory}`, cwd: directory, prompt };
    told = told.then(() => runHook(event)).catch(() => {});
    return told;
  }

  tell("started");
  return {
    /** @param {unknown} _input @param {{ parts: { text?: string }[] }} message */
    "chat.message"(_input, { parts }) {
      // A subagent is prompted too, which must not hide an open question.
      if (state === "question") return;
      state = "working";
      tell("prompted", parts.find((part) => part.text)?.text);
    },
    /** @param {{ event: { type: string, properties: Record<string, any> } }} notice */
    event({ event: { type, properties } }) {
      const { sessionID, id, requestID, status } = properties ?? {};
      if (type === "session.status" && status.type !== "idle") busy.add(sessionID);
      else if (type === "session.status") {
        busy.delete(sessionID);
        for (const [question, asker] of questions) if (asker === sessionID) questions.delete(question);
      } else if (/^(permission|question)\.asked$/.test(type)) questions.set(id, sessionID);
      else if (/^(permission|question)\.(replied|rejected)$/.test(type)) questions.delete(requestID);
      else return;
      const now = questions.size > 0 ? "question" : busy.size > 0 ? "working" : "idle";
      if (now !== state) tell(state = now);
    },
    dispose: () => tell("ended"),
  };
}
