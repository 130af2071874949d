import { readText } from "../system/files.ts";
import { join } from "../system/path.ts";
import { isRecord, parseJson } from "../system/text.ts";
import type { GitConfig } from "./config.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

export const HISTORY_KEY = "worktrunk.history";
export const WORKTREE_MARKER_KEY = "worktrunk.status";

export function markerKey(branch: string): string {
  return `worktrunk.state.${branch}.marker`;
}

export function olderMarkerKey(branch: string): string {
  // Git lower-cases what follows a key's last dot.
  return `worktrunk.status.${branch.replace(/[^.]*$/, (last) => last.toLowerCase())}`;
}

export function varsSection(branch: string): string {
  return `worktrunk.state.${branch}.vars`;
}

export function markerOf(config: GitConfig, branch: string): string | undefined {
  const stored = config.get(markerKey(branch));
  if (stored === undefined) return config.get(olderMarkerKey(branch));
  const parsed = parseJson(stored);
  return isRecord(parsed) && typeof parsed.marker === "string" ? parsed.marker : stored;
}

/** The older marker in a worktree's own git config. Git is asked only if that file may hold one. */
export async function ownMarker(repo: Repo, worktree: Worktree): Promise<{ file: string; marker: string } | undefined> {
  const gitDir = repo.config.isTrue("extensions.worktreeconfig") ? repo.gitDirFor(worktree) : undefined;
  const file = gitDir && join(gitDir, "config.worktree");
  if (!file || !/\[worktrunk\]/i.test(readText(file) ?? "")) return undefined;
  const { code, stdout } = await repo.git.attempt(["config", "--file", file, "--get", WORKTREE_MARKER_KEY]);
  return code === 0 ? { file, marker: stdout.replace(/\n$/, "") } : undefined;
}

/** The marker that a worktree shows: its own, else its branch's. */
export async function worktreeMarker(repo: Repo, worktree: Worktree): Promise<string | undefined> {
  const own = await ownMarker(repo, worktree);
  return own?.marker || (worktree.branch === undefined ? undefined : markerOf(repo.config, worktree.branch));
}

export function varsOf(config: GitConfig, branch: string | undefined): Map<string, string> {
  return branch === undefined ? new Map() : config.section(varsSection(branch));
}

/** Every git config key that belongs to a branch: its upstream and other settings, its marker and its vars. */
export function branchKeys(config: GitConfig, branch: string): string[] {
  const sections = [`branch.${branch}`, varsSection(branch)];
  return [
    ...sections.flatMap((section) => [...config.section(section).keys()].map((name) => `${section}.${name}`)),
    ...[markerKey(branch), olderMarkerKey(branch)].filter((key) => config.get(key) !== undefined),
  ];
}

export async function setUpstream(repo: Repo, branch: string, remote: string, ref: string): Promise<void> {
  await repo.config.set(repo.git, `branch.${branch}.remote`, remote);
  await repo.config.set(repo.git, `branch.${branch}.merge`, ref);
}
