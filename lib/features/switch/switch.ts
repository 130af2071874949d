import { noteRepository } from "../../config/register.ts";
import type { Session } from "../../config/session.ts";
import type { HookType } from "../../config/settings.ts";
import { setUpstream } from "../../git/branch_state.ts";
import { linkNewBranch } from "../../git/stack_links.ts";
import { type Worktree } from "../../git/worktrees.ts";
import { Hooks } from "../../hooks/hooks.ts";
import { hookScripts } from "../../hooks/scripts.ts";
import { lazy } from "../../system/async.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { isDirectory, moveToBackup } from "../../system/files.ts";
import { command } from "../../system/text.ts";
import {
  assertHoldsNothingTracked,
  type Creation,
  type Destination,
  existingBranch,
  needsClobbering,
  newBranch,
  type Route,
} from "../../worktrees/destination.ts";
import { assertPresent, findByPart, UnknownName } from "../../worktrees/names.ts";
import { goTo } from "../../worktrees/navigation.ts";
import { rememberPrevious } from "../../worktrees/previous.ts";
import { choose, type SwitchChoices, type SwitchOptions } from "./options.ts";
import { occasionBefore, occasionOf, pathFor } from "./place.ts";

export const CREATION_HOOKS: readonly HookType[] = ["post-create", "pre-start", "post-start"];

/** No branch can have such a name, since git forbids the colon. */
export function isRequestName(name: string): boolean {
  return /^(pr:|mr:|https?:\/\/)/.test(name);
}

/** What a switch did, as `wt switch --format=json` prints it. */
export interface SwitchResult {
  /** Whether a worktree was made, already existed, or is the one that the repository was opened in. */
  action: "created" | "existing" | "already_at";
  /** `null` for a detached worktree. */
  branch: string | null;
  /** The worktree's real path. */
  path: string;
  /** For a new worktree, whether its branch is new work rather than an existing local or remote branch. */
  created_branch?: boolean;
  /** What the new branch started from. */
  base_branch?: string;
  /** The remote branch that the local one was made from. */
  from_remote?: string;
  /** With `carry`, the paths that moved. */
  carried?: string[];
  /** The number of the pull request or merge request that was named as the branch or its base. */
  pr_number?: number;
  /** That request's web page. */
  pr_url?: string;
}

async function createWorktree(
  session: Session,
  creation: Creation,
  path: string,
  clobber: boolean,
): Promise<SwitchResult> {
  const { repo, host } = session;
  const { branch, base, fromRemote, upstream, unborn, namesake } = creation;
  if (namesake) {
    const hint = `For that one, run ${command`wt remove ${branch}`} and then ${command`wt switch ${branch}`}.`;
    host.report({ kind: "warning", message: `${namesake} exists, and the new branch does not start from it`, hint });
  }
  if (clobber) {
    const backup = moveToBackup(path);
    host.report({ kind: "warning", message: `Moved ${host.showPath(path)} to ${host.showPath(backup)}` });
  }
  host.report({ kind: "progress", message: `Creating the worktree for ${branch}` });
  const { addWorktree } = await import("../../git/add_worktree.ts");
  await addWorktree(repo, { path, branch, startAt: creation.startAt, unborn });
  noteRepository(repo, path);
  if (upstream) await setUpstream(repo, branch, upstream.remote, upstream.ref);
  if (base !== undefined) await linkNewBranch(repo, branch, creation.link);
  const origin = base ?? fromRemote;
  const what = origin === undefined ? `a worktree for ${branch}` : `${branch} from ${origin}, with its worktree`;
  host.report({ kind: "success", message: `Created ${what} at ${host.showPath(path)}` });
  return {
    action: "created",
    branch,
    path,
    created_branch: base !== undefined || unborn === true,
    base_branch: base,
    from_remote: fromRemote,
  };
}

function arrive({ host, current }: Session, { path, branch }: Worktree, cd: boolean): SwitchResult {
  const action = path === current?.path ? "already_at" : "existing";
  const verb = action === "already_at" ? "Already in" : cd ? "Switched to" : "Found";
  host.report({ kind: "info", message: `${verb} ${branch ?? "the detached worktree"} at ${host.showPath(path)}` });
  return { action, branch: branch ?? null, path };
}

/** The part is looked up once, though a route is followed again after a hook, which may fetch a branch of that name. */
function routeByPart(session: Session, name: string): Route {
  const meant = lazy(() => findByPart(session, name));
  const find = (): Promise<Destination> =>
    existingBranch(session, name).catch(async (error) => {
      const worktree = error instanceof UnknownName ? await meant() : undefined;
      if (!worktree) throw error;
      assertPresent(session, worktree);
      return { existing: worktree };
    });
  return { find };
}

export async function routeFor(session: Session, name: string, options: SwitchOptions): Promise<Route> {
  const { create, carry, base = carry ? "@" : undefined } = options;
  if (isRequestName(name)) return (await import("./request_branch.ts")).routeToRequest(session, name, create);
  if (!create) return options.inPart ? routeByPart(session, name) : { find: () => existingBranch(session, name) };
  if (base && isRequestName(base)) return (await import("./request_branch.ts")).routeFromRequest(session, name, base);
  return { find: () => newBranch(session, name, base) };
}

/** Approves the hooks, runs `pre-switch`, and then decides where to go. */
async function prepare(
  session: Session,
  name: string,
  route: Route,
  withHooks: boolean,
): Promise<[Destination, Hooks]> {
  const { repo, config, current } = session;
  const approve = (creating: boolean): Promise<Hooks> =>
    Hooks.approve(session, {
      types: withHooks ? ["pre-switch", ...creating ? CREATION_HOOKS : [], "post-switch"] : [],
      settings: creating ? ["worktree-path"] : [],
    });
  const expected = await route.find().catch((error): Destination => {
    // The hook may fetch the branch that is missing now.
    const mayAppear = error instanceof UnknownName && withHooks;
    if (mayAppear && hookScripts(config, "pre-switch").length > 0) return { create: { branch: name } };
    throw error;
  });
  const hooks = await approve("create" in expected);
  if (config.follows("exit-codes")) hooks.assertVariablesExist();
  if (!hooks.has("pre-switch")) return [expected, hooks];
  const occasion = await occasionBefore(session, route, expected);
  const cwd = current && isDirectory(current.path) ? current.path : repo.path;
  await hooks.run("pre-switch", { ...occasion, cwd }, "Nothing was changed. Mend the cause, or add --no-hooks.");
  await repo.refresh();
  const found = await route.find();
  // If the hook took the worktree away, making it again has hooks of its own.
  return [found, "create" in found && "existing" in expected ? await approve(true) : hooks];
}

/** Takes a route to its worktree. */
export async function follow(
  session: Session,
  name: string,
  route: Route,
  choices: SwitchChoices,
): Promise<SwitchResult> {
  const [destination, hooks] = await prepare(session, name, route, choices.hooks);
  const path = await pathFor(session, destination, hooks, choices.path);
  const clobber = "create" in destination && needsClobbering(session, path, choices.clobber);
  if (clobber) await assertHoldsNothingTracked(session, path);
  let result: SwitchResult = { action: "existing", branch: null, path };
  const reach = async (branchIsMade: boolean): Promise<void> => {
    result = "existing" in destination ? arrive(session, destination.existing, choices.cd) : await createWorktree(
      session,
      { ...destination.create, ...branchIsMade && { startAt: undefined } },
      path,
      clobber,
    );
    await route.settle?.();
  };
  const carries = choices.carry && path !== session.current?.path;
  const carried = carries
    ? await (await import("./carry/carry_out.ts")).arriveWithWork(session, destination, { path, arrive: reach })
    : await reach(false).then(() => []);
  if (choices.carry) result.carried = carried;
  // Under Worktrunk the shell stays if pre-start fails.
  const movesLast = session.config.follows("exit-codes");
  const move = async (): Promise<void> => {
    if (choices.cd) goTo(session, path);
    if (result.action !== "already_at") await rememberPrevious(session);
  };
  if (!movesLast) await move();
  const occasion = await occasionOf(session, route, destination, path);
  if (result.action === "created") {
    await hooks.runOrWarn("post-create", occasion);
    await hooks.run("pre-start", occasion, "The worktree stays. Mend the cause, then run `wt hook pre-start` in it.");
  }
  if (movesLast) await move();
  await hooks.start(result.action === "created" ? ["post-start", "post-switch"] : ["post-switch"], occasion);
  return { ...result, ...route.variables };
}

/** Goes to a branch's worktree, making it first if there is none. */
export async function switchTo(session: Session, name: string, options: SwitchOptions = {}): Promise<SwitchResult> {
  session.config.assertValid();
  if (options.carry && !options.create) {
    throw new UsageError("--carry applies only with --create", "Add --create, or fetch the work there with `wt take`.");
  }
  if (options.base !== undefined && !options.create) {
    if (isRequestName(name) && session.config.follows("exit-codes")) {
      throw new WtError("A pull request has a base already", "Leave out --base.");
    }
    session.host.report({ kind: "warning", message: "--base applies only with --create, and is ignored" });
  }
  return follow(session, name, await routeFor(session, name, options), choose(options, session.config));
}
