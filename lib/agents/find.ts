// Which agents a command is about.
import type { Session } from "../config/session.ts";
import { withoutRepositoryVariables } from "../git/git.ts";
import { Repo } from "../git/repository.ts";
import { nameOf, type Worktree } from "../git/worktrees.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { isDirectory, readText, realPath } from "../system/files.ts";
import type { Host } from "../system/host.ts";
import { join, resolve } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { command } from "../system/text.ts";
import { describeAgent, findAgents, type FoundAgent } from "./agents.ts";
import { type AgentRecord, readRecords } from "./records.ts";

function recordsFor(host: Host, env: Env): AgentRecord[] {
  return readRecords(env, (path) =>
    host.report({
      kind: "warning",
      message: `${host.showPath(path)} is damaged or from a newer wt, so the state of its agent is unknown`,
      hint: "Delete that file. An agent that still runs is listed again at its next event.",
    }));
}

export function allAgents({ repo, host }: Session): Promise<FoundAgent[]> {
  return findAgents(repo, repo.worktrees, recordsFor(host, repo.env));
}

function commonDirOf({ gitDir }: AgentRecord): string {
  return realPath(resolve(gitDir, readText(join(gitDir, "commondir"))?.trimEnd() ?? "."));
}

/** Those of every repository, each with that repository's path. */
export async function agentsEverywhere(host: Host, env: Env): Promise<(FoundAgent & { repo: Repo })[]> {
  const records = recordsFor(host, env).filter(({ gitDir }) => isDirectory(gitDir));
  const found = await Promise.all([...Map.groupBy(records, commonDirOf)].map(async ([commonDir, own]) => {
    try {
      const repo = await Repo.open(commonDir, withoutRepositoryVariables(env, commonDir), host);
      return (await findAgents(repo, repo.worktrees, own)).map((each) => ({ ...each, repo }));
    } catch (error) {
      host.report({ kind: "warning", message: `${host.showPath(commonDir)}: ${expectedFailure(error).message}` });
      return [];
    }
  }));
  return found.flat();
}

export function agentName({ agent }: Pick<FoundAgent, "agent">): string {
  return agent.branch ?? agent.path;
}

export const isLive = ({ agent }: FoundAgent): boolean => agent.state !== "done";

/** The agents of one worktree, the likeliest meant first: one that runs, then wt's own, then the newest. */
export async function agentsIn({ repo, host }: Session, worktree: Worktree): Promise<[FoundAgent, ...FoundAgent[]]> {
  const rank = (found: FoundAgent): number => 2 * Number(isLive(found)) + Number(found.record.runner !== undefined);
  const found = await findAgents(repo, [worktree], recordsFor(host, repo.env));
  const [first, ...rest] = found.reverse().sort((a, b) => rank(b) - rank(a));
  if (first) return [first, ...rest];
  const whole = nameOf(worktree);
  throw new WtError(`No agent runs in the worktree of ${whole}`, `Start one with ${command`wt agent start ${whole}`}.`);
}

/** The same agents as they are now. One whose record went with its worktree is done. */
export function lookAgain(found: readonly FoundAgent[], env: Env): Promise<FoundAgent[]> {
  const records = readRecords(env);
  return Promise.all(found.map(async ({ agent, record: earlier }) => {
    const record = records.find(({ id }) => id === agent.id) ?? { ...earlier, state: "done" };
    return { record, agent: await describeAgent(record, { branch: agent.branch ?? undefined, path: agent.path }, env) };
  }));
}

export function hasEnded(found: FoundAgent): WtError {
  const name = agentName(found);
  return new WtError(
    `No agent runs in the worktree of ${name}: ${found.agent.program} has ended`,
    `See its last screen with ${command`wt agent read ${name}`}, or start another with ${command`wt agent start ${name}`}.`,
  );
}

export function notInTmux(found: FoundAgent): WtError {
  return new WtError(
    `The agent of ${agentName(found)} is in no tmux window that wt can reach`,
    "Use the terminal that it was started in. `wt agent start` opens such windows.",
  );
}
