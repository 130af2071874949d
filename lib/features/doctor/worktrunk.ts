import type { Config } from "../../config/config.ts";
import type { Repo } from "../../git/repository.ts";
import { exists } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { someOf } from "../../system/text.ts";
import { worktrunkShellFiles } from "../config/shell/install/traces.ts";

/** What only Worktrunk makes, in the folder that both programs keep their state in. */
const STATE = [
  "trash.lock",
  "cache/ahead-behind",
  "cache/diff-stats",
  "cache/is-ancestor",
  "cache/merge-tree-conflicts",
];

/** For somebody who seems to come from Worktrunk, and has not chosen between its behaviour and ours. */
export function adviceOnCompat(config: Config, repo: Repo | undefined, host: Host): string | undefined {
  if (config.isSet("compat")) return undefined;
  const state = repo && STATE.some((name) => exists(repo.statePath(name))) ? [repo.statePath()] : [];
  const traces = [...worktrunkShellFiles(config.inputs.env), ...state].map((path) => host.showPath(path));
  if (traces.length === 0) return undefined;
  return `Worktrunk has been here: ${someOf(traces)}\n` +
    'For its behaviour where the two differ, put compat = "worktrunk" at the top of your user config; compat = "wt" ends this note.';
}
