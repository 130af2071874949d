import { requireText } from "../signals.ts";
import type { HookEvent } from "./hook_event.ts";
import { worktreesOfSubagents } from "./subagents.ts";

/** Does what an event asks for beyond noting the state. Returns what Claude Code is to read on stdout. */
export async function handleEvent(event: HookEvent): Promise<string | void> {
  switch (requireText(event.fields, "hook_event_name")) {
    case "WorktreeCreate":
      return (await import("./worktrees.ts")).createWorktree(event);
    case "WorktreeRemove":
      return (await import("./worktrees.ts")).removeWorktree(event);
    case "PreToolUse":
      return (await import("./plan_review.ts")).reviewPlan(event);
    case "Stop":
      for (const path of worktreesOfSubagents(event.fields)) {
        await (await import("./worktrees.ts")).removeIfUntouched(event, path);
      }
  }
}
