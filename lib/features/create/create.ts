import type { Session } from "../../config/session.ts";
import { hookScripts } from "../../hooks/scripts.ts";
import { command } from "../../system/text.ts";
import { findRemoteBranch } from "../../worktrees/destination.ts";
import { choose, type SwitchOptions } from "../switch/options.ts";
import { CREATION_HOOKS, follow, routeFor, type SwitchResult } from "../switch/switch.ts";
import { branchNameFor } from "./branch_name.ts";
import { mentionMissingEnv } from "./env_files.ts";
import { type Installation, installDependencies } from "./install.ts";

/** How to create. With `create`, a branch that exists is an error instead of being reused. */
export interface CreateOptions extends SwitchOptions {
  /** Whether to install dependencies where no creation hook is configured. Default: yes, unless `hooks` is false. */
  install?: boolean;
}

/** What a creation did, as `wt create --format=json` prints it. */
export interface CreateResult extends SwitchResult {
  /** The commands that install dependencies. */
  install: Installation[];
}

/** Whoever types a branch's name may have meant that branch, and not a new one with a prefix. */
async function mentionNamesake({ repo, host }: Session, typed: string, made: string): Promise<void> {
  if (typed === made || !(await repo.refs()).branch(typed)) return;
  host.report({
    kind: "warning",
    message: `${made} is a new branch, and not the ${typed} that you have already`,
    hint: `Go to that one with ${command`wt switch ${typed}`}.`,
  });
}

/** Goes to the branch that some words describe, making it and its worktree if need be. */
export async function create(
  session: Session,
  words: readonly string[],
  options: CreateOptions = {},
): Promise<CreateResult> {
  const { repo, config, host } = session;
  config.assertValid();
  const name = branchNameFor(words);
  const reused = !options.create && Boolean((await repo.refs()).branch(name) ?? await findRemoteBranch(repo, name));
  if (reused && options.base !== undefined) {
    host.report({ kind: "warning", message: `${name} exists already, so --base is ignored` });
  }
  const route = await routeFor(session, name, { ...options, create: !reused });
  const result = await follow(session, name, route, choose(options, config));
  if (!reused) await mentionNamesake(session, words.join(" "), name);
  if (result.action === "created") await mentionMissingEnv(session, result.path);
  const installs = result.action === "created" && (options.install ?? options.hooks ?? true) &&
    CREATION_HOOKS.every((type) => hookScripts(config, type).length === 0);
  return { ...result, install: installs ? await installDependencies(session, result.path) : [] };
}
