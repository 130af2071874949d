/**
 * Git worktree management as a library: the operations behind the `wt` command. It prints nothing and never exits the
 * process, and each repository has its own directory and environment, so several can be open at once.
 *
 * @example Start a branch, land it, and see what is left
 * ```ts ignore
 * import { openRepository } from "./mod.ts";
 *
 * const repository = await openRepository({ directory: "." });
 * const { path } = await repository.switch("topic", { create: true });
 * await Deno.writeTextFile(`${path}/notes.txt`, "Hello\n");
 * await repository.merge({ branch: "topic", message: "Add notes" });
 * const branches = (await repository.list()).map((item) => item.branch);
 * console.log(branches); // [ "main" ]
 * ```
 *
 * @example Find a collision between two attempts, drop one, and think again
 * ```ts ignore
 * import { openRepository } from "./mod.ts";
 *
 * const repository = await openRepository({ directory: "." });
 * for (const attempt of ["one", "two"]) {
 *   const { path } = await repository.create(["search", attempt]);
 *   await Deno.writeTextFile(`${path}/search.txt`, attempt);
 * }
 * const { pairs } = await repository.conflicts();
 * console.log(pairs[0]?.files); // [ "search.txt" ]
 * await repository.remove(["feature/search-two"], { force: true });
 * const { summary } = await repository.undo();
 * console.log(summary); // remove feature/search-two
 * ```
 *
 * @module
 */

export {
  type Agents,
  type ListOptions,
  type OpenOptions,
  openRepository,
  type Repository,
} from "./lib/main/library.ts";
export { WtError } from "./lib/system/errors.ts";
export type { Report } from "./lib/system/host.ts";
export type { CiState, ReviewState } from "./lib/forge/ci_states.ts";
export type { Forge } from "./lib/forge/identify.ts";
export type { IntegrationReason } from "./lib/git/compare.ts";
export type { LineCounts } from "./lib/git/diff.ts";
export type { MainState } from "./lib/status/row.ts";
export type { ListItem } from "./lib/features/list/schema1.ts";
export type { ConflictOptions, ConflictPair, ConflictReport, Unchecked } from "./lib/features/conflicts/conflicts.ts";
export type { TakenFile, TakeOptions, TakeResult } from "./lib/features/take/take.ts";
export type { CreateOptions, CreateResult } from "./lib/features/create/create.ts";
export type { Installation } from "./lib/features/create/install.ts";
export type { RenameOptions, RenameResult } from "./lib/features/rename/rename.ts";
export type { MergeOptions } from "./lib/features/merge/options.ts";
export type { MergeResult } from "./lib/features/merge/merge.ts";
export type { AbortResult, ResumeOptions } from "./lib/features/merge/resume.ts";
export type { MergeSeveralOptions, MergeSeveralResult, SkippedMerge } from "./lib/features/merge/several.ts";
export type { RestackOptions, RestackResult } from "./lib/features/step/restack/restack.ts";
export type { RemoveResult } from "./lib/features/remove/carry_out.ts";
export type { BranchOutcome } from "./lib/safety/removal_guard.ts";
export type { RemoveOptions, RemoveReport } from "./lib/features/remove/remove.ts";
export type { SwitchOptions } from "./lib/features/switch/options.ts";
export type { SwitchResult } from "./lib/features/switch/switch.ts";
export type { UndoOptions, UndoResult } from "./lib/features/undo/undo.ts";
export type { PastOperation } from "./lib/features/undo/history.ts";
export type { Agent } from "./lib/agents/agents.ts";
export type { AgentState } from "./lib/agents/records.ts";
export type { AgentScreen } from "./lib/features/agent/read.ts";
export type { StartAgentOptions } from "./lib/features/agent/start.ts";
export type { WaitOptions } from "./lib/features/agent/wait.ts";
export type { Shell } from "./lib/shell/shells.ts";
export { renderShellScript } from "./lib/main/shell_script.ts";
