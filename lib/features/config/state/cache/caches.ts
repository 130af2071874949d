import type { Session } from "../../../../config/session.ts";
import { forgeSetup } from "../../../../forge/ci.ts";
import { readCiCache } from "../../../../forge/ci_cache.ts";
import { ciFromForge } from "../../../../forge/ci_match.ts";
import type { CiState } from "../../../../forge/ci_states.ts";
import { HISTORY_KEY } from "../../../../git/branch_state.ts";
import { forgetLookingIndexes } from "../../../../git/looking_index.ts";
import type { Repo } from "../../../../git/repository.ts";
import { readText, removeTree } from "../../../../system/files.ts";
import { compareText, parseJson } from "../../../../system/text.ts";
import { filesUnder } from "../files.ts";
import { clearHints, shownHints } from "../hints/hints.ts";

interface CachedCi {
  branch: string;
  status: CiState | null;
  checked_at: number;
  head: string | null;
}

export interface Caches {
  previous_branch: string | null;
  ci_status: CachedCi[];
  max_pr_number: number | null;
  /** They are filed by diff, so their branch is not known. */
  summaries: { branch: null; summary: unknown; generated_at: number }[];
  /** The number of answers from git. */
  git_commands_cache: number;
  hints: string[];
}

/** The values in a file of facts, whether or not they still hold. */
function factsIn(path: string): unknown[] {
  const entries = parseJson(readText(path)?.split("\n")[1] ?? "");
  return Array.isArray(entries) ? entries.map((entry) => entry?.[1]) : [];
}

async function cachedCi(session: Session): Promise<CachedCi[]> {
  const { repo } = session;
  const { forge, commands } = readCiCache(repo);
  const row = (branch: string, status: CiState | undefined, at: number, head?: string): CachedCi => (
    {
      branch,
      status: status && status !== "no-ci" ? status : null,
      checked_at: Math.floor(at / 1000),
      head: head ?? null,
    }
  );
  const rows = commands.map(({ branch, ci, at, head }) => row(branch, ci.status, at, head));
  const [refs, setup] = [await repo.refs(), await forgeSetup(session)];
  for (const entry of forge.filter((entry) => entry.setup === setup)) {
    const head = refs.branch(entry.branch)?.sha;
    if (head) rows.push(row(entry.branch, ciFromForge(entry, head)?.status, entry.at, head));
  }
  return rows;
}

export async function readCaches(session: Session): Promise<Caches> {
  const { repo } = session;
  const numbers = readCiCache(repo).forge.flatMap(({ finding }) => finding?.request?.number ?? []);
  return {
    previous_branch: repo.config.get(HISTORY_KEY) ?? null,
    ci_status: (await cachedCi(session)).sort((a, b) => b.checked_at - a.checked_at || compareText(a.branch, b.branch)),
    max_pr_number: numbers.length > 0 ? Math.max(...numbers) : null,
    summaries: filesUnder(repo.statePath("cache", "summaries.json")).flatMap(({ path, modified_at }) =>
      factsIn(path).map((summary) => ({ branch: null, summary, generated_at: modified_at }))
    ),
    git_commands_cache:
      ["facts", "conflicts"].flatMap((name) => factsIn(repo.statePath("cache", `${name}.json`))).length,
    hints: shownHints(repo),
  };
}

export async function clearCaches(repo: Repo): Promise<void> {
  removeTree(repo.statePath("cache"));
  forgetLookingIndexes(repo);
  await clearHints(repo);
}
