import {
  markerKey,
  markerOf,
  olderMarkerKey,
  ownMarker,
  WORKTREE_MARKER_KEY,
  worktreeMarker,
} from "../git/branch_state.ts";
import type { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import { isRecord, parseJson } from "../system/text.ts";
import { storedKeys } from "./state_keys.ts";

export interface Marker {
  branch: string;
  marker: string;
  /** Seconds since 1970. Older markers have none. */
  set_at: number | null;
}

function holdersOf(repo: Repo, branch: string): Worktree[] {
  return repo.worktrees.filter((worktree) => worktree.branch === branch);
}

function olderKeys(repo: Repo): string[] {
  return repo.config.keys().filter((key) => key.startsWith(`${WORKTREE_MARKER_KEY}.`));
}

async function clearOwnMarkers(repo: Repo, worktrees: Worktree[]): Promise<void> {
  for (const worktree of worktrees) {
    const own = await ownMarker(repo, worktree);
    if (!own) continue;
    const unset = ["config", "--file", own.file, "--unset-all", WORKTREE_MARKER_KEY];
    // Another process may have been first; only a marker that is still there is a failure.
    if ((await repo.git.attempt(unset)).code !== 0 && await ownMarker(repo, worktree)) await repo.git.run(unset);
  }
}

async function clearOlderMarkers(repo: Repo, branch: string): Promise<void> {
  const key = olderMarkerKey(branch);
  if (repo.config.get(key) !== undefined) await repo.config.unset(repo.git, key);
  await clearOwnMarkers(repo, holdersOf(repo, branch));
}

export async function getMarker(repo: Repo, branch: string): Promise<string | undefined> {
  const worktree = repo.worktreeOf(branch);
  return worktree ? await worktreeMarker(repo, worktree) : markerOf(repo.config, branch);
}

export async function readMarker(repo: Repo, branch: string): Promise<Marker | undefined> {
  const [marker, stored] = [await getMarker(repo, branch), parseJson(repo.config.get(markerKey(branch)) ?? "")];
  const time = isRecord(stored) && stored.marker === marker ? stored.set_at : undefined;
  return marker === undefined ? undefined : { branch, marker, set_at: typeof time === "number" ? time : null };
}

export async function listMarkers(repo: Repo): Promise<Marker[]> {
  const stored = (await storedKeys(repo)).filter(({ variable }) => variable === undefined).map(({ branch }) => branch);
  const markers = [];
  for (const branch of new Set([...(await repo.refs()).branchNames(), ...stored])) {
    const found = await readMarker(repo, branch);
    if (found?.marker) markers.push(found);
  }
  return markers;
}

export async function setMarker(repo: Repo, branch: string, marker: string): Promise<void> {
  await repo.config.set(repo.git, markerKey(branch), JSON.stringify({ marker, set_at: Math.floor(Date.now() / 1000) }));
  await clearOlderMarkers(repo, branch);
}

export async function clearMarker(repo: Repo, branch: string): Promise<void> {
  if (repo.config.get(markerKey(branch)) !== undefined) await repo.config.unset(repo.git, markerKey(branch));
  await clearOlderMarkers(repo, branch);
}

export async function clearAllMarkers(repo: Repo): Promise<void> {
  const keys = (await storedKeys(repo)).filter(({ variable }) => variable === undefined).map(({ key }) => key);
  for (const key of [...keys, ...olderKeys(repo)]) await repo.config.unset(repo.git, key);
  await clearOwnMarkers(repo, repo.worktrees);
}

/** Names the markers that are stored in an older way. */
export async function olderMarkers(repo: Repo): Promise<string[]> {
  const own = await Promise.all(repo.worktrees.map((worktree) => ownMarker(repo, worktree)));
  return [...olderKeys(repo), ...own.flatMap((found) => found ? [`${WORKTREE_MARKER_KEY} in ${found.file}`] : [])];
}
