import { type Agent, describeAgent, findAgents } from "../../agents/agents.ts";
import { isLive } from "../../agents/find.ts";
import { PROGRAMS } from "../../agents/programs.ts";
import {
  agentFile,
  type AgentRecord,
  deleteRecord,
  lockAgents,
  readRecords,
  taskOf,
  writeRecord,
} from "../../agents/records.ts";
import { sweep } from "../../agents/sweep.ts";
import { asMessage } from "../../agents/typing.ts";
import type { Session } from "../../config/session.ts";
import { nameOf, type Worktree } from "../../git/worktrees.ts";
import { startInBackground } from "../../system/background.ts";
import { toBytes } from "../../system/bytes.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { newId } from "../../system/id.ts";
import { describeProcess, identityOf } from "../../system/process_identity.ts";
import { command } from "../../system/text.ts";
import { findRemoteBranch } from "../../worktrees/destination.ts";
import { hasPlugin, isWired } from "../config/plugins/wired.ts";
import { branchNameFor } from "../create/branch_name.ts";
import { create } from "../create/create.ts";
import { switchTo } from "../switch/switch.ts";
import { chooseProgram, type ChosenProgram, commandFor, routeOf } from "./program.ts";
import { writeRunner } from "./runner.ts";
import { openWindow, tmuxFor } from "./window.ts";

/** How to start agents. */
export interface StartAgentOptions {
  /** A built-in program, or a name from `[agents]`. Default: `agent.default`, or the first built-in one on PATH. */
  with?: string;
  /** The first message. */
  prompt?: string;
  /** How many attempts, each on a numbered branch. Default: one, without a number. */
  count?: number;
  /** Where a new branch starts. Default: the default branch. */
  base?: string;
}

const MOST_ATTEMPTS = 100;

async function branchesFor({ repo, current }: Session, words: readonly string[], count: number): Promise<string[]> {
  if (!Number.isInteger(count) || count < 1 || count > MOST_ATTEMPTS) {
    throw new UsageError(`Cannot start ${count} agents`, `Give a whole number from 1 to ${MOST_ATTEMPTS}.`);
  }
  if (count > 1) return Array.from({ length: count }, (_, index) => `${branchNameFor(words)}-${index + 1}`);
  const name = words.join(" ");
  if (name === "@" && current) return [nameOf(current)];
  const isKnown = (await repo.refs()).branch(name) ?? repo.worktreeOf(name) ?? await findRemoteBranch(repo, name);
  return [isKnown ? name : branchNameFor(words)];
}

async function assertVacant({ repo }: Session, worktree: Worktree | undefined): Promise<void> {
  const [running] = worktree ? (await findAgents(repo, [worktree])).filter(isLive) : [];
  if (!running || !worktree) return;
  const name = nameOf(worktree);
  throw new WtError(
    `An agent (${running.agent.program}) already runs in the worktree of ${name}`,
    `Give it more to do with ${command`wt agent send ${name} <text>`}, or end it with ${command`wt agent stop ${name}`}.`,
  );
}

async function worktreeFor(session: Session, branch: string, base: string | undefined): Promise<Worktree> {
  const options = { base, cd: false };
  // `create` would put a prefix before such a name.
  const isBare = !branch.includes("/") || branch.startsWith("/");
  const { path } = await (isBare ? switchTo(session, branch, options) : create(session, [branch], options));
  if (!session.repo.worktreeAt(path)) await session.repo.refresh();
  const worktree = session.repo.worktreeAt(path);
  if (worktree) return worktree;
  throw new WtError(`The worktree of ${branch} is gone already`, "Look for a hook that removes it.");
}

async function launch(session: Session, program: ChosenProgram, worktree: Worktree, prompt?: string): Promise<Agent> {
  const { repo, repo: { env }, host } = session;
  const [id, gitDir] = [newId(), repo.gitDirFor(worktree) ?? ""];
  const promptFile = agentFile(env, id, "prompt");
  const route = routeOf(program, prompt);
  const script = await commandFor(session, program, worktree, prompt, promptFile);
  using _turn = await lockAgents(env, "start", host.signal);
  await assertVacant(session, worktree);
  await sweep(env, readRecords(env), gitDir);
  try {
    Deno.writeFileSync(promptFile, toBytes(route === "pipe" ? asMessage(program.name, prompt ?? "") : prompt ?? ""), {
      mode: 0o600,
    });
    const { pid, ...pane } = await openWindow(repo, nameOf(worktree), writeRunner(env, id, worktree.path, script));
    const [runner, now] = [await describeProcess(pid), Date.now()];
    if (!runner) {
      throw new WtError("The agent's window closed at once", "Look for a hook in tmux's config that closes it.");
    }
    const record: AgentRecord = {
      id,
      program: program.name,
      gitDir,
      path: worktree.path,
      state: prompt === undefined && PROGRAMS.has(program.name) ? "waiting" : "working",
      since: now,
      began: now,
      unread: prompt === undefined ? undefined : { kind: "prompt", at: now },
      task: taskOf(prompt),
      runner: identityOf(runner),
      pane,
    };
    writeRecord(env, record);
    if (route === "paste") startInBackground("prompt", { id }, "/", env);
    // Its screen has nothing to tell yet.
    return { ...await describeAgent({ ...record, pane: undefined }, worktree, env), pane: pane.pane };
  } catch (error) {
    deleteRecord(env, id);
    throw error;
  }
}

function warnIfUnwired({ repo, host }: Session, { name }: ChosenProgram): void {
  if (!hasPlugin(name) || isWired(name, repo.env, repo.cwd)) return;
  host.report({
    kind: "warning",
    message: `${name} has no plugin, so wt cannot tell whether it works or waits`,
    hint: `Run \`wt config plugins ${name} install\`, then start it again.`,
  });
}

/** Makes or finds the worktree that some words describe, and starts an agent there in a tmux window. */
export async function startAgents(
  session: Session,
  words: readonly string[],
  options: StartAgentOptions = {},
): Promise<Agent[]> {
  const { repo, config, host } = session;
  const { prompt } = options;
  config.assertValid();
  if (prompt?.trim() === "") throw new UsageError("The prompt is empty", "Write one, or leave the option out.");
  tmuxFor(repo);
  const branches = await branchesFor(session, words, options.count ?? 1);
  const program = await chooseProgram(session, options.with, prompt);
  for (const branch of branches) await assertVacant(session, repo.worktreeOf(branch));
  const agents: Agent[] = [];
  for (const branch of branches) {
    agents.push(await launch(session, program, await worktreeFor(session, branch, options.base), prompt));
    const hint = branch === branches.at(-1)
      ? `Watch with \`wt list --watch\`, or go there with ${command`wt agent attach ${branch}`}.`
      : undefined;
    host.report({ kind: "success", message: `Started ${program.name} on ${branch}`, hint });
  }
  warnIfUnwired(session, program);
  return agents;
}
