import type { Context, Input } from "../../cli/command.ts";
import type { Session } from "../../config/session.ts";
import { WtError } from "../../system/errors.ts";
import { command, someOf, visible } from "../../system/text.ts";
import { otherWorktrees, showComparison } from "./compare.ts";
import type { COMPARE } from "./spec.ts";

async function chooseOther(session: Session, context: Context): Promise<string> {
  const names = await otherWorktrees(session);
  const [first] = names;
  if (first === undefined) {
    throw new WtError("There is no other worktree to compare with", "Name a branch: `wt compare <branch>`.");
  }
  if (names.length === 1) return first;
  const menu = names.map((name, index) => `  ${index + 1}. ${visible(name)}\n`).join("");
  const answer = await context.ask(`Compare with which worktree?\n${menu}Number or name:`);
  if (answer) return names.includes(answer) ? answer : names[Number(answer) - 1] ?? answer;
  throw new WtError(
    `There are several worktrees to compare with: ${someOf(names)}`,
    `Name one, as in ${command`wt compare ${first}`}.`,
  );
}

export async function run({ flags, args, trailing }: Input<typeof COMPARE>, context: Context): Promise<number> {
  const session = await context.readOnlySession();
  const to = args.at(-1) ?? await chooseOther(session, context);
  const summary = flags.stat ? "stat" : flags.nameOnly ? "name-only" : undefined;
  // Ctrl-C is an ordinary key in a pager.
  return context.signals.handOver(() => showComparison(session, { from: args.at(-2), to, summary, paths: trailing }));
}
