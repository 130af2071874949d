// Finds the project's own config: the file that it commits, and the private one on top of that.
import { defaultBranchRef, primaryWorktree } from "../git/default_branch.ts";
import { shortName } from "../git/refs.ts";
import type { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import { exists } from "../system/files.ts";
import { join } from "../system/path.ts";
import { LARGEST_FILE } from "./limits.ts";
import { LOCAL_CONFIG, PROJECT_CONFIG, projectConfigPath } from "./paths.ts";
import { parseSource, readSource, type Source, tooLarge } from "./source.ts";

/** The worktree whose project file applies. */
export async function projectWorktree(repo: Repo): Promise<Worktree | undefined> {
  return repo.worktreeAround(repo.cwd) ?? await primaryWorktree(repo);
}

async function readFromDefaultBranch(repo: Repo): Promise<Source | undefined> {
  const ref = await defaultBranchRef(repo);
  if (!ref) return undefined;
  const origin = `${shortName(ref.name)}:${PROJECT_CONFIG}`;
  const name = `${ref.sha}:${PROJECT_CONFIG}`;
  // A small clone can hold a blob of gigabytes.
  const size = await repo.git.attempt(["cat-file", "-s", name]);
  if (Number(size.stdout) > LARGEST_FILE) return tooLarge("project", origin);
  const blob = size.code === 0 ? await repo.git.attempt(["cat-file", "blob", name]) : undefined;
  return blob?.code === 0 ? parseSource("project", origin, blob.bytes) : { kind: "project", origin, problems: [] };
}

/** A bare repository whose default branch is checked out nowhere still has that branch's file. */
async function readShared(repo: Repo, worktree: Worktree | undefined, primary: Worktree | undefined): Promise<Source> {
  const path = projectConfigPath(worktree?.path ?? repo.path, repo.env);
  if (primary || repo.env.WORKTRUNK_PROJECT_CONFIG_PATH || (worktree && exists(path))) {
    return readSource("project", path);
  }
  const committed = await readFromDefaultBranch(repo);
  const isThere = committed && (!worktree || committed.text !== undefined || committed.problems.length > 0);
  return isThere ? committed : readSource("project", path);
}

async function readPrivate(repo: Repo, primary: Worktree | undefined): Promise<Source[]> {
  const origin = primary && join(primary.path, LOCAL_CONFIG);
  if (!primary || !origin || !exists(origin)) return [];
  if (await repo.git.at(primary.path).text(["ls-files", "--", LOCAL_CONFIG]) === "") {
    return [readSource("project", origin)];
  }
  const message = `${origin} is ignored, as git tracks it; \`git rm --cached\` makes it private`;
  return [{ kind: "project", origin, problems: [{ severity: "warning", message }] }];
}

/** The lowest precedence first. */
export async function readProjectSources(repo: Repo, chosen?: Worktree): Promise<Source[]> {
  const primary = await primaryWorktree(repo);
  return [await readShared(repo, chosen ?? await projectWorktree(repo), primary), ...await readPrivate(repo, primary)];
}
