import { Config } from "../../../../config/config.ts";
import { NotARepository } from "../../../../git/discover.ts";
import { readText } from "../../../../system/files.ts";
import { isRecord } from "../../../../system/text.ts";
import { reviewsFolder } from "../../../review/archive.ts";
import { feedbackOf } from "../../../review/feedback.ts";
import type { Review } from "../../../review/model.ts";
import { type Fields, noteSignal, requireText } from "../signals.ts";
import type { HookEvent } from "./hook_event.ts";

function decisionOn(result: Review, toolInput: Fields): Record<string, unknown> {
  const feedback = feedbackOf(result);
  if (result.verdict !== "approved") return { permissionDecision: "deny", permissionDecisionReason: feedback };
  // For this tool, Claude Code takes "allow" only together with the input.
  return { permissionDecision: "allow", updatedInput: toolInput, additionalContext: feedback };
}

/** With `review.plans`, has the user review a finished plan. No answer leaves it to Claude Code's own question. */
export async function reviewPlan({ fields, env, host, openSession }: HookEvent): Promise<string | void> {
  if (fields.tool_name !== "ExitPlanMode") return;
  const [cwd, toolInput] = [requireText(fields, "cwd"), isRecord(fields.tool_input) ? fields.tool_input : {}];
  const session = await openSession(cwd).catch((error) => {
    if (!(error instanceof NotARepository)) throw error;
    return undefined;
  });
  if (!(session?.config ?? await Config.load({ cwd, env })).get("review.plans")) return;
  const path = typeof toolInput.planFilePath === "string" ? toolInput.planFilePath : undefined;
  const plan = typeof toolInput.plan === "string" ? toolInput.plan : path && readText(path);
  if (!plan?.trim()) return;
  const [{ planSubject }, { review }] = await Promise.all([
    import("../../../review/plan_subject.ts"),
    import("../../../review/review.ts"),
  ]);
  using subject = planSubject(reviewsFolder(session?.repo, env), {
    name: path ?? "plan",
    key: path ?? cwd,
    text: plan,
  });
  await noteSignal("claude", fields, "question", env);
  const { review: result } = await review({ cwd, env: session?.repo.env ?? env, host, session }, subject, {
    open: true,
  }).finally(() => noteSignal("claude", fields, "working", env));
  return JSON.stringify({ hookSpecificOutput: { hookEventName: "PreToolUse", ...decisionOn(result, toolInput) } });
}
