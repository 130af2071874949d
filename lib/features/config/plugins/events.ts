import { Repo } from "../../../git/repository.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { isRecord, parseJson } from "../../../system/text.ts";
import { clearMarker, setMarker } from "../../../worktrees/markers.ts";
import type { HookEvent } from "./hook_event.ts";

/** Returns what Claude Code is to read on stdout. */
type Handler = (event: HookEvent) => Promise<string | void>;

/** No config is read, so a broken one does not matter. */
async function mark({ field, env, host }: HookEvent, marker: string | undefined): Promise<void> {
  try {
    const repo = await Repo.open(field("cwd"), env, host);
    const branch = repo.worktreeAround(repo.cwd)?.branch;
    if (branch === undefined) return;
    await (marker === undefined ? clearMarker(repo, branch) : setMarker(repo, branch, marker));
  } catch (error) {
    // A marker is never worth disturbing the agent for.
    expectedFailure(error);
  }
}

/** Each is also named in plugin/hooks/hooks.json. */
const HANDLERS = new Map<string, Handler>([
  ["UserPromptSubmit", (event) => mark(event, "🤖")],
  ["Notification", (event) => mark(event, "💬")],
  ["Stop", (event) => mark(event, "💬")],
  ["SessionEnd", (event) => mark(event, undefined)],
  ["WorktreeCreate", async (event) => (await import("./worktrees.ts")).createWorktree(event)],
  ["WorktreeRemove", async (event) => (await import("./worktrees.ts")).removeWorktree(event)],
  ["PreToolUse", async (event) => (await import("./plan_review.ts")).reviewPlan(event)],
]);

/** An event that this wt does not know is ignored, since the plugin may be newer. */
export async function handleEvent(
  json: string,
  surroundings: Omit<HookEvent, "field" | "toolInput">,
): Promise<string | void> {
  const fields = parseJson(json);
  const field = (name: string): string => {
    const value = isRecord(fields) ? fields[name] : undefined;
    if (typeof value === "string" && value !== "") return value;
    throw new WtError(`The event has no ${name}`, "Give this command the JSON of a Claude Code hook on stdin.");
  };
  const toolInput = isRecord(fields) && isRecord(fields.tool_input) ? fields.tool_input : {};
  return await HANDLERS.get(field("hook_event_name"))?.({ ...surroundings, field, toolInput });
}
