import type { Agent } from "../agents/agents.ts";
import { allAgents } from "../agents/find.ts";
import { openSession, type Session } from "../config/session.ts";
import { attach, firstInLine } from "../features/agent/attach.ts";
import { agentsNamed } from "../features/agent/named.ts";
import { type AgentScreen, readAgent } from "../features/agent/read.ts";
import { sendToAgent } from "../features/agent/send.ts";
import { type StartAgentOptions, startAgents } from "../features/agent/start.ts";
import { stopAgents } from "../features/agent/stop.ts";
import { waitForAgents, type WaitOptions } from "../features/agent/wait.ts";
import { type ConflictOptions, type ConflictReport, findConflicts } from "../features/conflicts/conflicts.ts";
import { create, type CreateOptions, type CreateResult } from "../features/create/create.ts";
import { listItems } from "../features/list/json.ts";
import type { ListItem } from "../features/list/schema1.ts";
import { merge, type MergeResult } from "../features/merge/merge.ts";
import type { MergeOptions } from "../features/merge/options.ts";
import { abortMerge, type AbortResult, continueMerge, type ResumeOptions } from "../features/merge/resume.ts";
import { mergeSeveral, type MergeSeveralOptions, type MergeSeveralResult } from "../features/merge/several.ts";
import { remove, type RemoveOptions, type RemoveReport } from "../features/remove/remove.ts";
import { rename, type RenameOptions, type RenameResult } from "../features/rename/rename.ts";
import { restack, type RestackOptions, type RestackResult } from "../features/step/restack/restack.ts";
import type { SwitchOptions } from "../features/switch/options.ts";
import { type SwitchResult, switchTo } from "../features/switch/switch.ts";
import { take, type TakeOptions, type TakeResult } from "../features/take/take.ts";
import { listOperations, type PastOperation } from "../features/undo/history.ts";
import { undo, type UndoOptions, type UndoResult } from "../features/undo/undo.ts";
import { mendInterrupted } from "../safety/interrupted.ts";
import { collectRows } from "../status/collect.ts";
import { ownEnvironment } from "../system/environment.ts";
import type { Host, Report } from "../system/host.ts";
import { isAbsolute, join } from "../system/path.ts";

/** Where and how to open a repository. */
export interface OpenOptions {
  /** Any directory in the repository. The worktree around it is the current one. */
  directory: string;
  /** The environment for finding config and for all that wt starts. Default: this process's. */
  env?: Record<string, string>;
  /** Run the project's hooks even if they are not approved. Without it, an operation that needs one throws. */
  yes?: boolean;
  /** Receives progress, results and warnings. */
  onReport?: (report: Report) => void;
  /** Aborting it stops a running operation at its next safe point. */
  signal?: AbortSignal;
}

/** Which rows to list besides the worktrees. */
export interface ListOptions {
  /** Local branches that have no worktree. */
  branches?: boolean;
  /** Remote branches that have no local branch. */
  remotes?: boolean;
}

/** The coding agents of a repository. A `name` is a worktree's branch or path, or a part of one. */
export interface Agents {
  /** Makes or finds the worktree that some words describe, and starts an agent there in a tmux window. */
  start(words: readonly string[], options?: StartAgentOptions): Promise<Agent[]>;
  /** The rows of `wt agent list`, oldest first. */
  list(): Promise<Agent[]>;
  /** Gives this process's terminal to the agent's window or, without a name, to the one that has waited longest. */
  attach(name?: string): Promise<Agent>;
  /** Types a message and submits it. It refuses while the agent asks a question. */
  send(name: string, text: string): Promise<Agent>;
  /** The end of an agent's screen, also after it has ended. Default: 50 lines. */
  read(name: string, options?: { lines?: number }): Promise<AgentScreen>;
  /** Waits until the agents named, or all, are waiting or done. Returns those that are. */
  wait(names?: readonly string[], options?: WaitOptions): Promise<Agent[]>;
  /** Ends a worktree's agents and their windows. The worktree stays. */
  stop(name: string): Promise<Agent[]>;
}

/** An open repository. Each call sees it and its config as they are then, and throws {@link WtError} when it refuses. */
export interface Repository {
  /** The main checkout or, in a bare repository, the git directory. */
  readonly path: string;
  /** What `wt agent` does. */
  readonly agents: Agents;
  /** The rows of `wt list`. */
  list(options?: ListOptions): Promise<ListItem[]>;
  /** Finds a branch's worktree, making it first if there is none. */
  switch(name: string, options?: SwitchOptions): Promise<SwitchResult>;
  /** Finds or makes the branch that some words describe, and installs a new worktree's dependencies. */
  create(words: readonly string[], options?: CreateOptions): Promise<CreateResult>;
  /** Renames a branch and moves its worktree. If that is the one that was opened, open it again at its new path. */
  rename(newName: string, options?: RenameOptions): Promise<RenameResult>;
  /** Tells which worktrees will collide, counting uncommitted work, and in which order to land them. */
  conflicts(options?: ConflictOptions): Promise<ConflictReport>;
  /** Brings part of another worktree or branch into the current one, staged. */
  take(source: string, options?: Omit<TakeOptions, "patch">): Promise<TakeResult>;
  /** Commits, squashes, rebases, lands on the target and cleans up. */
  merge(options?: MergeOptions): Promise<MergeResult>;
  /** Lands several branches, or all, as one operation. One that conflicts or fails is put back and skipped. */
  mergeSeveral(options?: MergeSeveralOptions): Promise<MergeSeveralResult>;
  /** Goes on to the end of a merge that has stopped at a conflict, with the same options. */
  continueMerge(options?: ResumeOptions): Promise<MergeResult>;
  /** Puts back the state from before a merge that has stopped. */
  abortMerge(options?: ResumeOptions): Promise<AbortResult>;
  /** Rebases stacked branches onto their bases. One that stays behind has a `reason`, and nothing is thrown for it. */
  restack(options?: RestackOptions): Promise<RestackResult[]>;
  /** Removes worktrees, and each one's branch if it is integrated. With no names, the current worktree. */
  remove(names: readonly string[], options?: RemoveOptions): Promise<RemoveReport>;
  /** Reverses the newest operation, the one named, or with `redo` an undo. It refuses, changing nothing, if newer work would be lost. */
  undo(options?: UndoOptions): Promise<UndoResult>;
  /** The operations that can be undone, newest first. */
  history(): Promise<PastOperation[]>;
}

/** Opens the repository around a directory. Throws {@link WtError} if there is none. */
export async function openRepository(options: OpenOptions): Promise<Repository> {
  const cwd = isAbsolute(options.directory) ? options.directory : join(Deno.cwd(), options.directory);
  const env = options.env ?? ownEnvironment();
  const host: Host = {
    report: (report) => options.onReport?.(report),
    signal: options.signal,
    yes: options.yes,
    showPath: (path) => path,
  };
  const look = (): Promise<Session> => openSession({ cwd, env }, host);
  const open = async (): Promise<Session> => {
    const session = await look();
    await mendInterrupted(session);
    return session;
  };
  return {
    path: (await look()).repo.path,
    agents: {
      start: async (words, startOptions) => startAgents(await open(), words, startOptions),
      list: async () => (await allAgents(await look())).map(({ agent }) => agent),
      async attach(name): Promise<Agent> {
        const session = await look();
        const found = name === undefined
          ? firstInLine(await allAgents(session))
          : (await agentsNamed(session, name))[0];
        await attach(found, env);
        return found.agent;
      },
      send: async (name, text) => sendToAgent(await look(), name, text),
      read: async (name, readOptions) => readAgent(await look(), name, readOptions?.lines),
      wait: async (names, waitOptions) => waitForAgents(await look(), names ?? [], waitOptions),
      stop: async (name) => stopAgents(await look(), name),
    },
    async list(listOptions): Promise<ListItem[]> {
      const session = await look();
      return listItems(session, await collectRows(session, listOptions));
    },
    switch: async (name, switchOptions) => switchTo(await open(), name, switchOptions),
    create: async (words, createOptions) => create(await open(), words, createOptions),
    rename: async (newName, renameOptions) => rename(await open(), newName, renameOptions),
    conflicts: async (conflictOptions) => findConflicts(await look(), conflictOptions),
    take: async (source, takeOptions) => take(await open(), source, { ...takeOptions, patch: false }),
    merge: async (mergeOptions) => merge(await open(), mergeOptions),
    mergeSeveral: async (mergeOptions) => mergeSeveral(await open(), mergeOptions),
    continueMerge: async (resumeOptions) => continueMerge(await open(), resumeOptions),
    abortMerge: async (resumeOptions) => abortMerge(await open(), resumeOptions),
    restack: async (restackOptions) => restack(await open(), restackOptions),
    remove: async (names, removeOptions) => remove(await open(), names, removeOptions),
    undo: async (undoOptions) => undo(await open(), undoOptions),
    history: async () => listOperations(await look()),
  };
}
