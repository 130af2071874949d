// Tells wt what pi is doing. `wt config plugins pi install` writes this file, and replaces any edits.
import { spawnSync } from "node:child_process";

/** @typedef {{ cwd: string, isIdle(): boolean }} Context */

/** @param {string} name @param {Context} context @param {string} [prompt] */
function tell(name, { cwd }, prompt) {
  const input = JSON.stringify({ hook_event_name: name, cwd, prompt });
  spawnSync("wt", ["config", "plugins", "pi", "hook"], { input, stdio: ["pipe", "ignore", "ignore"], timeout: 10_000 });
}

/** @param {{ on(name: string, handler: (event: Record<string, string>, context: Context) => void): void }} pi */
export default function wt(pi) {
  pi.on("session_start", (_event, context) => tell("started", context));
  pi.on("before_agent_start", ({ prompt }, context) => tell("prompted", context, prompt));
  pi.on("agent_start", (_event, context) => tell("working", context));
  pi.on("ui_prompt_start", (_event, context) => tell("question", context));
  pi.on("ui_prompt_end", (_event, context) => tell(context.isIdle() ? "idle" : "working", context));
  pi.on("agent_settled", (_event, context) => tell("idle", context));
  pi.on("session_shutdown", ({ reason }, context) => tell(reason === "quit" ? "ended" : "idle", context));
}
