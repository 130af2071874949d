// A review as Markdown, worded as an agent's next prompt.
import { plural, visible } from "../../system/text.ts";
import type { Comment, Review } from "./model.ts";

/** More backticks than any run in the text. */
function fenceFor(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length + 1), least));
}

function inlineCode(text: string): string {
  const [fence, gap] = [fenceFor(text, 1), text.includes("`") ? " " : ""];
  return fence + gap + text.replaceAll("\n", "\\n") + gap + fence;
}

function section({ file, side, line, end_line, quote, text, outdated, since }: Comment, position: number): string[] {
  const deleted = since
    ? "lines deleted since the last review, numbered as they were before that"
    : "deleted lines, numbered as before the change";
  const lines = line === null ? "" : `:${line}${end_line === line ? "" : `-${end_line}`}`;
  const remarks = [
    line === null ? "the whole file" : side === "old" && deleted,
    outdated && "written on an earlier version",
  ].filter(Boolean).join("; ");
  const fence = fenceFor(quote, 3);
  return [
    `## ${position + 1}. ${inlineCode(file + lines)}${remarks && ` (${remarks})`}`,
    line === null ? "" : `${fence}\n${quote}\n${fence}`,
    text,
  ];
}

export function feedbackOf({ kind, name, verdict, summary, comments }: Review): string {
  const approved = verdict === "approved";
  const count = plural(comments.length, "comment");
  const next = kind === "plan" ? "Revise the plan" : "Change the code";
  const instruction = approved
    ? comments.length > 0 && `Go ahead, and take the ${count} below into account.`
    : `${next} to address ${comments.length > 0 ? `the ${count} below` : "this"}, then ask for another review.`;
  const blocks = [
    `# Review of ${inlineCode(name)}: ${approved ? "approved" : "changes requested"}`,
    instruction,
    summary,
    ...comments.flatMap(section),
  ];
  return visible(blocks.filter(Boolean).join("\n\n"));
}
