import { NotARepository } from "../../../git/discover.ts";
import { readText } from "../../../system/files.ts";
import { feedbackOf } from "../../review/feedback.ts";
import type { Review } from "../../review/model.ts";
import type { HookEvent } from "./hook_event.ts";

function decisionOn(result: Review, toolInput: HookEvent["toolInput"]): Record<string, unknown> {
  const feedback = feedbackOf(result);
  if (result.verdict !== "approved") return { permissionDecision: "deny", permissionDecisionReason: feedback };
  // For this tool, Claude Code takes "allow" only together with the input.
  return { permissionDecision: "allow", updatedInput: toolInput, additionalContext: feedback };
}

/** With `review.plans`, has the user review a finished plan. No answer leaves it to Claude Code's own question. */
export async function reviewPlan({ field, toolInput, openSession }: HookEvent): Promise<string | void> {
  if (field("tool_name") !== "ExitPlanMode") return;
  const session = await openSession(field("cwd")).catch((error) => {
    if (!(error instanceof NotARepository)) throw error;
  });
  if (!session?.config.get("review.plans")) return;
  const path = typeof toolInput.planFilePath === "string" ? toolInput.planFilePath : undefined;
  const plan = typeof toolInput.plan === "string" ? toolInput.plan : path && readText(path);
  if (!plan?.trim()) return;
  const [{ planDocument }, { review }] = await Promise.all([
    import("../../review/plan_document.ts"),
    import("../../review/review.ts"),
  ]);
  const result = await review(
    session,
    { document: planDocument(path ?? "plan", plan), key: path ?? field("cwd") },
    true,
  );
  return JSON.stringify({ hookSpecificOutput: { hookEventName: "PreToolUse", ...decisionOn(result, toolInput) } });
}
