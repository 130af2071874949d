import type { Context } from "../../../cli/context.ts";
import { noRepositories, sessionsEverywhere } from "../../../cli/everywhere.ts";
import type { Session } from "../../../config/session.ts";
import { findDefaultBranch } from "../../../git/default_branch.ts";
import { columnsFor } from "../../../status/configured_columns.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import type { Host, Report } from "../../../system/host.ts";
import type { Message } from "../../../terminal/messages.ts";
import type { Entry } from "./entries.ts";
import { Picker, type PickerOptions, type Sessions } from "./picker.ts";
import { type Action, PickerState } from "./state.ts";

type Choice = Extract<Action, { kind: "switch" | "quit" }>;
type Sources = Pick<PickerOptions, "branches" | "remotes" | "prs"> & { global?: boolean };

/** Removes as `wt remove` does without flags, and returns the last word on it. */
async function removeEntry(session: Session, { name }: Entry, context: Context): Promise<Message | undefined> {
  const { remove } = await import("../../remove/remove.ts");
  let outcome: Message | undefined;
  const report = (report: Report): void => {
    if (report.kind === "success" || report.kind === "warning") outcome = report;
    context.report(report);
  };
  const host: Host = new Proxy(context, { get: (target, key) => key === "report" ? report : Reflect.get(target, key) });
  await session.repo.refresh();
  const error = await remove({ ...session, host }, [name]).then(({ refused }) => refused[0]?.error, expectedFailure);
  return error ? { kind: "error", message: error.message, hint: error.hint } : outcome;
}

/** Hooks, and the question whether they may run, need the ordinary screen. */
async function removalHasHooks({ config }: Session): Promise<boolean> {
  const [{ hookScripts }, { REMOVAL_HOOKS }] = await Promise.all([
    import("../../../hooks/scripts.ts"),
    import("../../remove/carry_out.ts"),
  ]);
  return REMOVAL_HOOKS.some((type) => hookScripts(config, type).length > 0);
}

/** Removing the current worktree moves the user elsewhere. */
async function refreshed(session: Session, context: Context): Promise<Session> {
  if (context.destination !== undefined) return context.openSession(context.destination);
  await Promise.all([session.repo.refresh(), session.repo.refreshConfig()]);
  return session;
}

/** `here` is the repository that the user is in. */
async function sessionsFor(context: Context, { global }: Sources, here: () => Promise<Session>): Promise<Sessions> {
  const [first, ...rest] = global ? await sessionsEverywhere(context, here) : [await here()];
  if (!first) throw noRepositories();
  // Finding it may write to git's config, which must not be cancelled halfway.
  await Promise.all([first, ...rest].map(({ repo }) => findDefaultBranch(repo)));
  return [first, ...rest];
}

/** Lets the user choose. The sessions are those to go on with. */
export async function pick(context: Context, flags: Sources): Promise<[Choice, Sessions]> {
  if (!Deno.stdin.isTerminal() || !context.stderr.isTerminal) {
    throw new WtError("The picker needs a terminal", "Name a branch: `wt switch <branch>`. `wt list` shows them.");
  }
  let sessions = await sessionsFor(context, flags, context.session);
  const [session] = sessions;
  session.config.assertValid();
  // Outside a repository, `context.session` fails as it did before.
  const again = (): Promise<Sessions> =>
    sessionsFor(context, flags, () => context.session().then(() => refreshed(sessions[0], context)));
  const state = new PickerState(session.config.follows("symbols"));
  state.previewShown = session.config.get("switch.picker.preview");
  const options: PickerOptions = {
    branches: !flags.global && (flags.branches || session.config.get("list.branches")),
    remotes: !flags.global && (flags.remotes || session.config.get("list.remotes")),
    prs: flags.prs,
    everywhere: flags.global ? await context.inputs() : undefined,
    columns: columnsFor(session),
    stream: context.stderr,
    stop: context.signal,
  };
  const onScreen = async (): Promise<Exclude<Action, { kind: "refresh" }>> => {
    await using picker = new Picker(session, state, options);
    for (;; sessions = await again()) {
      await picker.load(sessions);
      const action = await picker.nextAction();
      if (action.kind === "switch" || action.kind === "quit") return action;
      if (action.kind === "remove") state.notice = { kind: "progress", message: `Removing ${action.entry.label}…` };
      await picker.pause();
      if (action.kind === "refresh") continue;
      if (await removalHasHooks(action.entry.session ?? sessions[0])) return action;
      state.notice = await removeEntry(action.entry.session ?? sessions[0], action.entry, context);
    }
  };
  for (;; sessions = await again()) {
    const action = await context.messages.holdDuring(onScreen);
    if (action.kind === "quit") return [action, sessions];
    // The picker may have been open for a long time.
    if (action.kind === "switch") return [action, await again()];
    state.notice = await removeEntry(action.entry.session ?? sessions[0], action.entry, context);
  }
}
