import type { Session } from "../../../config/session.ts";
import { DEFAULT_BRANCH_KEY, forgetDefaultBranch, remoteHeadBranch } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import { lstat, namesIn } from "../../../system/files.ts";
import { compareText } from "../../../system/text.ts";
import { clearAllMarkers, listMarkers, type Marker } from "../../../worktrees/markers.ts";
import { storedKeys } from "../../../worktrees/state_keys.ts";
import { type Caches, clearCaches, readCaches } from "./cache/caches.ts";
import { modifiedAt, newestFirst } from "./files.ts";
import { clearLogs, type Logs, readLogs } from "./logs/logs.ts";
import { forgetPreviousBranch } from "./previous_branch/history.ts";

interface Variable {
  branch: string;
  key: string;
  value: string;
}

interface TrashEntry {
  name: string;
  path: string;
  modified_at: number;
}

export interface State extends Caches, Logs {
  default_branch: string | null;
  remote_head_branch: string | null;
  markers: Marker[];
  vars: Variable[];
  trash: TrashEntry[];
}

/** Worktrunk ends the name of what it puts in the trash with the time. A bin of wt's may belong to a running command. */
const WORKTRUNKS_TRASH = /-\d+$/;

async function listVariables(repo: Repo): Promise<Variable[]> {
  return (await storedKeys(repo)).flatMap(({ key, branch, variable }) =>
    variable === undefined ? [] : [{ branch, key: variable, value: repo.config.get(key) ?? "" }]
  );
}

function listTrash(repo: Repo): TrashEntry[] {
  return newestFirst(
    namesIn(repo.statePath("trash")).map((name) => {
      const path = repo.statePath("trash", name);
      return { name, path, modified_at: modifiedAt(lstat(path)) };
    }),
  );
}

export async function readState(session: Session): Promise<State> {
  const { repo, config } = session;
  const [markers, vars] = [await listMarkers(repo), await listVariables(repo)];
  if (config.follows("json-shapes")) {
    markers.sort((a, b) => (b.set_at ?? 0) - (a.set_at ?? 0) || compareText(a.branch, b.branch));
    vars.sort((a, b) => compareText(a.branch, b.branch) || compareText(a.key, b.key));
  }
  return {
    default_branch: repo.config.get(DEFAULT_BRANCH_KEY) ?? null,
    remote_head_branch: await remoteHeadBranch(repo) ?? null,
    markers,
    vars,
    ...await readCaches(session),
    ...await readLogs(repo),
    trash: listTrash(repo),
  };
}

/** Each thing is named, because the rest of wt's folder and its refs may be the only copy of someone's work. */
export async function clearState({ repo, config }: Session): Promise<void> {
  await clearAllMarkers(repo);
  for (const { key, variable } of await storedKeys(repo)) if (variable) await repo.config.unset(repo.git, key);
  await forgetDefaultBranch(repo);
  await forgetPreviousBranch(repo);
  await clearCaches(repo);
  clearLogs(repo);
  if (!config.follows("state")) return;
  const leftovers = listTrash(repo).filter(({ name }) => WORKTRUNKS_TRASH.test(name)).map(({ path }) => path);
  await (await import("../../../safety/clean_up.ts")).emptyTrash(repo, leftovers);
}
