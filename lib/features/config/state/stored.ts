import { HISTORY_KEY } from "../../../git/branch_state.ts";
import { DEFAULT_BRANCH_KEY } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import { lstat, namesIn, removeTree } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { clearAllMarkers } from "../../../worktrees/markers.ts";
import { storedKeys } from "../../../worktrees/state_keys.ts";

export interface StoredFile {
  path: string;
  size: number;
  modified_at: number;
}

export function filesUnder(path: string): StoredFile[] {
  const info = lstat(path);
  if (info?.isDirectory) return namesIn(path).flatMap((name) => filesUnder(join(path, name)));
  return info ? [{ path, size: info.size, modified_at: Math.floor((info.mtime?.getTime() ?? 0) / 1000) }] : [];
}

export async function listVariables(repo: Repo): Promise<{ branch: string; key: string; value: string }[]> {
  return (await storedKeys(repo)).flatMap(({ key, branch, variable }) =>
    variable === undefined ? [] : [{ branch, key: variable, value: repo.config.get(key) ?? "" }]
  );
}

async function clearAllVariables(repo: Repo): Promise<void> {
  for (const { key, variable } of await storedKeys(repo)) if (variable) await repo.config.unset(repo.git, key);
}

/** Each thing is named, because the rest of wt's folder and its refs may be the only copy of someone's work. */
export async function clearState(repo: Repo): Promise<void> {
  await clearAllMarkers(repo);
  await clearAllVariables(repo);
  for (const key of [DEFAULT_BRANCH_KEY, HISTORY_KEY]) await repo.config.unset(repo.git, key);
  for (const folder of ["cache", "logs"]) removeTree(repo.statePath(folder));
}
