import type { Context, Input } from "../../cli/command.ts";
import { explainIfShellStayed } from "../../cli/following.ts";
import type { Session } from "../../config/session.ts";
import { UsageError } from "../../system/errors.ts";
import { command } from "../../system/text.ts";
import { arrive, assertUsableExecute } from "./arrival.ts";
import type { SWITCH } from "./spec.ts";

type SwitchInput = Input<typeof SWITCH>;

async function go(session: Session, name: string, input: SwitchInput, context: Context): Promise<number> {
  const { switchTo } = await import("./switch.ts");
  const { flags: { execute }, trailing } = input;
  if (execute !== undefined) await (await import("./execute.ts")).checkExecute(session, [execute, ...trailing]);
  const inPart = input.args.length > 0 && !session.config.follows("whole-names");
  return arrive(session, await switchTo(session, name, { ...input.flags, inPart }), input, context);
}

async function goAnywhere(sessions: Session[], written: string, input: SwitchInput, context: Context): Promise<number> {
  const [{ findEverywhere }, { mendInterrupted }] = await Promise.all([
    import("./global.ts"),
    import("../../safety/interrupted.ts"),
  ]);
  const [session, name] = await findEverywhere(sessions, written, input.flags.create ?? false);
  await mendInterrupted(session);
  return go(session, name, input, context);
}

/** `wt switch -b topic` is often git's habit, and the picker would hide that mistake. */
async function assertBaseExists(session: Session, base: string): Promise<void> {
  const [{ isRequestName }, { resolveRevision }] = await Promise.all([
    import("./switch.ts"),
    import("../../worktrees/names.ts"),
  ]);
  if (isRequestName(base)) return;
  const remedy = `Here -b means --base. To make that branch, run ${command`wt switch --create ${base}`}.`;
  await resolveRevision(session, base, remedy);
}

export async function run(input: SwitchInput, context: Context): Promise<number> {
  const { flags, args: [name] } = input;
  assertUsableExecute(input);
  if (name !== undefined) {
    if ((flags.branches || flags.remotes || flags.prs) && !(await context.session()).config.follows("exit-codes")) {
      throw new UsageError("--branches, --remotes and --prs are for the picker", "Leave out the flag, or the branch.");
    }
    if (flags.global) {
      const { sessionsEverywhere } = await import("../../cli/everywhere.ts");
      return goAnywhere(await sessionsEverywhere(context, context.session), name, input, context);
    }
    // The workflow loads while git reads the repository.
    const [session] = await Promise.all([
      flags.create ? context.changingSession() : context.session(),
      import("./switch.ts"),
    ]);
    return go(session, name, input, context);
  }
  if (flags.create || flags.carry) {
    throw new UsageError(
      `--${flags.create ? "create" : "carry"} needs a name`,
      "Give one: `wt switch --create <branch>`.",
    );
  }
  if (flags.base !== undefined && !flags.global) await assertBaseExists(await context.session(), flags.base);
  const [{ pick }] = await Promise.all([import("./picker/choose.ts"), flags.global || context.session()]);
  const [choice, sessions] = await pick(context, flags);
  const [session] = sessions;
  if (choice.kind === "switch") {
    const chosen = { ...input, flags: { ...flags, create: choice.create } };
    return flags.global
      ? goAnywhere(sessions, choice.name, chosen, context)
      : go(session, choice.name, chosen, context);
  }
  explainIfShellStayed(context, session);
  return choice.code;
}
