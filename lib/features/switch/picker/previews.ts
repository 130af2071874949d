import { defaultBranchRef } from "../../../git/default_branch.ts";
import { emptyTree } from "../../../git/diff.ts";
import type { Git } from "../../../git/git.ts";
import { shortName } from "../../../git/refs.ts";
import type { Repo } from "../../../git/repository.ts";
import { withSnapshotIndex } from "../../../git/snapshot.ts";
import type { Worktree } from "../../../git/worktrees.ts";
import { isDirectory, withTemporaryFolder } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";

export type PreviewKind = "changes" | "log" | "branch" | "committed" | "upstream" | "summary" | "request" | "comments";

export interface PreviewSubject {
  head?: string;
  /** A local branch. */
  branch?: string;
  worktree?: Worktree;
}

export interface LoggedCommit {
  shortSha: string;
  timestamp: number;
  subject: string;
  onDefault: boolean;
}

/** Each part is optional, and they are shown in this order. */
export interface Preview {
  note?: string;
  commits?: LoggedCommit[];
  diff?: { text: string; cut: boolean };
}

export const MOST_DIFF_BYTES = 200_000;
const MOST_COMMITS = 200;

/** The diff goes through a file, so that only its start is ever in memory. */
function diffOf(git: Git, revisions: string[], width: number): Promise<Preview["diff"]> {
  return withTemporaryFolder(async (folder) => {
    const path = join(folder, "diff");
    const format = ["--no-color", "--no-ext-diff", "--no-textconv", `--stat=${width}`, "--stat-count=50", "--patch"];
    await git.run(["--no-optional-locks", "diff", ...format, `--output=${path}`, ...revisions, "--"], {
      config: { "core.quotePath": "false", "core.bigFileThreshold": "5m" },
    });
    using file = await Deno.open(path);
    const buffer = new Uint8Array(MOST_DIFF_BYTES);
    const length = await file.read(buffer);
    if (!length) return undefined;
    return { text: new TextDecoder().decode(buffer.subarray(0, length)), cut: length === buffer.length };
  });
}

function filesAgainst(repo: Repo, worktree: Worktree, base: string, width: number): Promise<Preview["diff"]> {
  return withSnapshotIndex(repo, worktree, (git) => diffOf(git, [base], width));
}

async function changes(repo: Repo, { worktree, head }: PreviewSubject, width: number): Promise<Preview> {
  if (!worktree) return { note: "No worktree yet. Enter creates one." };
  if (!isDirectory(worktree.path)) return { note: "The worktree's folder is gone." };
  const diff = await filesAgainst(repo, worktree, head ? "HEAD" : await emptyTree(repo.git), width);
  return diff ? { diff } : { note: "No uncommitted changes." };
}

async function log(repo: Repo, head: string): Promise<Preview> {
  const target = await defaultBranchRef(repo);
  const list = ["rev-list", `--max-count=${MOST_COMMITS}`, head];
  const [lines, own] = await Promise.all([
    repo.git.lines([...list, "--no-commit-header", "--format=%H %h %ct %s", "--"]),
    target && repo.git.lines([...list, `^${target.sha}`, "--"]),
  ]);
  const commits = lines.map((line): LoggedCommit => {
    const [sha = "", shortSha = "", time, ...words] = line.split(" ");
    return { shortSha, timestamp: Number(time), subject: words.join(" "), onDefault: own?.includes(sha) === false };
  });
  return { commits };
}

async function sinceBase(repo: Repo, head: string, worktree: Worktree | undefined, width: number): Promise<Preview> {
  const target = await defaultBranchRef(repo);
  if (!target) return { note: "There is no default branch to compare with." };
  const base = await repo.git.ask(["merge-base", target.sha, head]);
  if (!base) return { note: `No history in common with ${shortName(target.name)}.` };
  const diff = worktree && isDirectory(worktree.path)
    ? await filesAgainst(repo, worktree, base, width)
    : await diffOf(repo.git, [base, head], width);
  return diff ? { diff } : { note: `No changes since ${shortName(target.name)}.` };
}

async function againstUpstream(repo: Repo, head: string, branch: string | undefined, width: number): Promise<Preview> {
  const upstream = (await repo.refs()).upstreamOf(branch);
  if (!upstream) return { note: "No upstream branch." };
  const name = shortName(upstream.name);
  if (upstream.sha === head) return { note: `In step with ${name}.` };
  const [counts, diff] = await Promise.all([
    repo.git.text(["rev-list", "--left-right", "--count", `${upstream.sha}...${head}`, "--"]),
    diffOf(repo.git, [upstream.sha, head], width),
  ]);
  const [behind, ahead] = counts.split("\t");
  return { note: `${ahead} ahead of ${name}, ${behind} behind.`, diff };
}

/** Reads one of the previews that git can answer. It changes nothing, the index included. */
export async function readPreview(
  repo: Repo,
  kind: Exclude<PreviewKind, "summary" | "request" | "comments">,
  subject: PreviewSubject,
  width: number,
): Promise<Preview> {
  const { head, branch, worktree } = subject;
  if (kind === "changes") return changes(repo, subject, width);
  if (!head) return { note: "No commits yet." };
  if (await repo.git.ask(["rev-parse", "--quiet", "--verify", `${head}^{commit}`]) === undefined) {
    return { note: "Its commits have not been fetched. Enter fetches them." };
  }
  if (kind === "log") return log(repo, head);
  if (kind === "committed") return sinceBase(repo, head, undefined, width);
  return kind === "branch" ? sinceBase(repo, head, worktree, width) : againstUpstream(repo, head, branch, width);
}
