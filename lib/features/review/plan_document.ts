import { MarkdownIt } from "../../deps/markdown.ts";
import { WtError } from "../../system/errors.ts";
import { colouredHtml } from "./colours.ts";
import type { PlanDocument } from "./model.ts";

const LARGEST_PLAN = 2_000_000;

const COMMENTABLE = new Set(["paragraph_open", "heading_open", "list_item_open", "tr_open", "fence", "code_block"]);

/** The checkbox of an item that begins with `[ ]` or `[x]`. The plan is the author's, so it cannot be ticked. */
function checkbox(done: boolean): string {
  return `<input type="checkbox" class="task" aria-label="Done" disabled${done ? " checked" : ""}>`;
}

function render(source: string): string {
  // HTML in the plan is text. An image would be fetched, so it stays a link.
  const markdown = new MarkdownIt({ html: false, highlight: (code, language) => colouredHtml(code, language) ?? "" })
    .disable("image");
  const lines = source.split("\n");
  const tokens = markdown.parse(source, {});
  for (const [index, token] of tokens.entries()) {
    const opening = tokens[index - 1]?.type === "paragraph_open" && tokens[index - 2]?.type === "list_item_open";
    const [mark, tick] = (opening && /^\[([ xX])\](?:[ \t]+|$)/.exec(token.content)) || [];
    const [first] = token.children ?? [];
    if (mark && first?.type === "text" && first.content.startsWith(mark.trimEnd())) {
      const rest = markdown.utils.escapeHtml(first.content.slice(mark.length));
      Object.assign(first, { type: "html_inline", content: checkbox(tick !== " ") + rest });
    }
    for (const link of token.children?.filter(({ type }) => type === "link_open") ?? []) {
      link.attrSet("target", "_blank");
      link.attrSet("rel", "noopener noreferrer");
    }
    // The page's policy forbids style attributes.
    const alignment = /^text-align:(\w+)/.exec(String(token.attrGet("style")))?.[1];
    if (alignment) token.attrs = [["align", alignment]];
    if (!token.map || !COMMENTABLE.has(token.type)) continue;
    let [start, end] = token.map;
    while (end > start + 1 && lines[end - 1]?.trim() === "") end--;
    token.attrSet("data-line", String(start + 1));
    token.attrSet("data-end-line", String(end));
  }
  return markdown.renderer.render(tokens, markdown.options, {});
}

export function assertPlanFits(name: string, size: number): void {
  if (size <= LARGEST_PLAN) return;
  throw new WtError(`${name} is too large to review: the limit is ${LARGEST_PLAN / 1e6} MB`, "Split it into parts.");
}

export function planDocument(name: string, text: string): PlanDocument {
  assertPlanFits(name, text.length);
  if (text.includes("\0")) throw new WtError(`${name} is not a text file`, "Name a Markdown file, or a branch.");
  if (text.trim() === "") throw new WtError(`${name} is empty`, "Write the plan first.");
  const source = text.replace(/\r\n?/g, "\n");
  return { kind: "plan", name, source, html: render(source) };
}
