import type { Session } from "../../../config/session.ts";
import type { PullRequest } from "../../../forge/requests.ts";
import { collectedFacts, collectRows } from "../../../status/collect.ts";
import { runBounded } from "../../../system/process.ts";
import { singleLine, visible } from "../../../system/text.ts";
import { formatAge } from "../../../terminal/age.ts";
import { paint, type Style } from "../../../terminal/style.ts";
import { harmlessLines, wrap } from "./colored.ts";
import { type Entry, requestFor } from "./entries.ts";
import { type LoggedCommit, MOST_DIFF_BYTES, type PreviewKind, readPreview } from "./previews.ts";

export interface PreviewOrder {
  entry: Entry;
  kind: PreviewKind;
  width: number;
  requests(): Promise<PullRequest[]>;
}

const PAGER_TIMEOUT_MS = 5000;
const LONGEST_BODY = 20_000;
const DIFF_STYLES: [RegExp, Style][] = [
  [/^diff /, "bold"],
  [/^(index |--- |\+\+\+ |(new|deleted) file |\\)/, "dim"],
  [/^@@/, "cyan"],
  [/^\+/, "green"],
  [/^-/, "red"],
];

/** Colours are added here and not by git, so that a file's own escape codes can be spelled out first. */
function paintDiff(text: string): string {
  let inSummary = true;
  return visible(text.replaceAll("\r\n", "\n")).split("\n").map((line) => {
    inSummary &&= !line.startsWith("diff ");
    if (!inSummary) return paint(line, DIFF_STYLES.find(([pattern]) => pattern.test(line))?.[1], true);
    return line.replace(
      /(\| +\d+ )(\+*)(-*)$/,
      (_, count, added, deleted) => count + paint(added, "green", true) + paint(deleted, "red", true),
    );
  }).join("\n");
}

async function paged({ repo, config }: Session, diff: string, width: number, signal: AbortSignal): Promise<string> {
  const pager = config.get("switch.picker.pager");
  if (!pager) return diff;
  const result = await runBounded("sh", ["-c", `sh -c "$1" | head -c ${MOST_DIFF_BYTES * 10}`, "sh", pager], {
    cwd: repo.path,
    env: { ...repo.env, COLUMNS: `${width}` },
    input: diff,
    timeoutMs: PAGER_TIMEOUT_MS,
    signal,
  });
  if (result?.stdout) return result.stdout;
  const reason = result ? singleLine(result.stderr) || "it printed nothing" : "it gave no answer in time";
  return `${paint(`switch.picker.pager failed: ${reason}`, "yellow", true)}\n${diff}`;
}

function paintCommit({ shortSha, timestamp, subject, onDefault }: LoggedCommit): string {
  const [age, text] = [formatAge(Date.now() / 1000 - timestamp).padStart(4), singleLine(subject)];
  return onDefault
    ? paint(`${shortSha} ${age}  ${text}`, "dim", true)
    : `${paint(shortSha, "yellow", true)} ${paint(age, "cyan", true)}  ${text}`;
}

/** The line that `wt list --full` shows, from the same cache. */
async function summaryText(session: Session, { entry: { row }, width }: PreviewOrder): Promise<string> {
  if (!collectedFacts(session, { full: true }).summary) {
    return paint("Summaries need list.summary and commit.generation.command.", "dim", true);
  }
  const only = row?.worktree ? [row.worktree] : [];
  const rows = row
    ? await collectRows(session, {
      only,
      also: ["summary"],
      named: row.worktree ? undefined : row.branch,
      branches: row.kind === "branch",
      remotes: row.kind === "remote",
    })
    : [];
  const summary = rows[0]?.summary;
  return summary ? wrap(summary, width).join("\n") : paint("No summary.", "dim", true);
}

async function requestText(session: Session, { entry, requests, width }: PreviewOrder): Promise<string> {
  const found = await requestFor(entry, requests);
  if (!found) return paint("No open pull request.", "dim", true);
  const checks = await (await import("../../../forge/requests.ts")).readChecks(session, found);
  const facts = [found.author, found.branch, found.draft && "draft", checks, found.review?.replace("_", " ")];
  return [
    ...wrap(singleLine(`${found.label} ${found.title}`), width).map((line) => paint(line, "bold", true)),
    ...wrap(singleLine([...new Set(facts.filter(Boolean))].join(" · ")), width),
    paint(singleLine(found.url), "blue", true),
    "",
    ...wrap(visible(found.body.slice(0, LONGEST_BODY).replaceAll("\r\n", "\n")), width),
  ].join("\n");
}

async function commentsText(session: Session, { entry, requests, width }: PreviewOrder): Promise<string> {
  const found = await requestFor(entry, requests);
  if (!found) return paint("No open pull request.", "dim", true);
  const comments = await (await import("../../../forge/requests.ts")).readComments(session, found.number);
  const lines = comments.flatMap(({ author, body }) => [
    paint(singleLine(author), "bold", true),
    ...wrap(visible(body.slice(0, LONGEST_BODY).replaceAll("\r\n", "\n")), width),
    "",
  ]);
  return lines.join("\n") || paint("No comments.", "dim", true);
}

async function previewText(session: Session, order: PreviewOrder, signal: AbortSignal): Promise<string> {
  const { entry: { row, request }, kind, width } = order;
  if (kind === "request") return requestText(session, order);
  if (kind === "comments") return commentsText(session, order);
  if (kind === "summary") return summaryText(session, order);
  const subject = {
    head: row?.head ?? request?.headSha,
    branch: row?.kind === "remote" ? undefined : row?.branch,
    worktree: row?.worktree,
  };
  const { note, commits = [], diff } = await readPreview(session.repo, kind, subject, width);
  return [
    ...note ? [paint(singleLine(note), "dim", true)] : [],
    ...commits.map(paintCommit),
    ...diff ? [await paged(session, paintDiff(diff.text), width, signal)] : [],
    ...diff?.cut ? [paint("… The rest is too long for a preview.", "yellow", true)] : [],
  ].join("\n");
}

export async function previewLines(
  session: Session,
  order: PreviewOrder,
  color: boolean,
  signal: AbortSignal,
): Promise<string[]> {
  return harmlessLines(await previewText(session, order, signal), color);
}
