// The answers about CI, in one file that may be missing, damaged or replaced at any time.
import type { Repo } from "../git/repository.ts";
import { ignoringSystemErrors, readChecked, writeChecked } from "../system/checked_file.ts";
import { makeFolder } from "../system/files.ts";
import type { CiStatus } from "./ci_states.ts";
import type { CiFinding } from "./client.ts";
import type { Forge } from "./identify.ts";

/** A file of another version is not read. */
const VERSION = "2";
const FRESH_MS = 45_000;
const KEPT_MS = 24 * 3600_000;

/** What the forge said about one branch. Without a finding, asking failed. */
export interface ForgeEntry {
  at: number;
  branch: string;
  /** The remotes and settings that chose the repository. */
  setup: string;
  publication: Publication;
  /** The repository that was asked. */
  repo?: Omit<Forge, "remote">;
  /** Whether the branch is pushed there. */
  own?: boolean;
  finding?: CiFinding;
  /** The tool is missing or signed out. */
  unavailable?: boolean;
}

/** Where a branch is published. */
export interface Publication {
  /** A remote's name, or a URL without its credentials. */
  remote: string;
  name: string;
  /** The request that it was checked out from. */
  number?: number;
  /** The commit that git last saw there. */
  sha?: string;
}

/** What `ci.command` said about one branch. */
export interface CommandEntry {
  at: number;
  branch: string;
  template: string;
  head?: string;
  ci: CiStatus;
}

export interface CiCache {
  forge: ForgeEntry[];
  commands: CommandEntry[];
  /** The background refreshes that were started. */
  refreshes: { at: number; branch: string }[];
}

function isYoungerThan(age: number, entry: { at: number } | undefined): boolean {
  return entry !== undefined && Math.abs(Date.now() - entry.at) < age;
}

export function isFresh(entry: { at: number } | undefined): boolean {
  return isYoungerThan(FRESH_MS, entry);
}

export function readCiCache(repo: Repo): CiCache {
  const stored = readChecked(repo.statePath("cache", "ci.json"), VERSION) as CiCache | undefined;
  return {
    forge: stored?.forge.filter((entry) => isYoungerThan(KEPT_MS, entry)) ?? [],
    commands: stored?.commands.filter((entry) => isYoungerThan(KEPT_MS, entry)) ?? [],
    refreshes: stored?.refreshes.filter(isFresh) ?? [],
  };
}

/** Stores the parts that `change` returns, one writer at a time. Returns whether anything was stored. */
export function updateCiCache(repo: Repo, change: (cache: CiCache) => Partial<CiCache> | undefined): boolean {
  return ignoringSystemErrors(() => {
    makeFolder(repo.statePath("cache"));
    using lock = Deno.openSync(repo.statePath("ci.lock"), { create: true, write: true });
    lock.lockSync(true);
    const cache = readCiCache(repo);
    const changed = change(cache);
    if (changed) writeChecked(repo.statePath("cache", "ci.json"), { ...cache, ...changed }, VERSION);
    return changed !== undefined;
  }) ?? false;
}

export function forgetCiOf(repo: Repo, branch: string): void {
  updateCiCache(repo, ({ forge, commands }) => ({
    forge: forge.filter((entry) => entry.branch !== branch),
    commands: commands.filter((entry) => entry.branch !== branch),
    refreshes: [],
  }));
}
