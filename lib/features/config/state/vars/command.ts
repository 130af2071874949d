import type { Context } from "../../../../cli/context.ts";
import { varsOf, varsSection } from "../../../../git/branch_state.ts";
import { UsageError, WtError } from "../../../../system/errors.ts";
import { command, singleLine } from "../../../../system/text.ts";
import { stateBranch, variableName } from "../../../../worktrees/state_keys.ts";
import { changeableState } from "../session.ts";
import type { StateInput } from "../spec.ts";
import { answer } from "../view.ts";

async function get(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const branch = await stateBranch(session, input.flags.branch);
  const vars = varsOf(session.repo.config, branch);
  const [name] = input.args;
  if (name === undefined) {
    return answer(
      input,
      context,
      Object.fromEntries(vars),
      [...vars].map(([key, text]) => `${key}\t${session.config.follows("json-shapes") ? text : singleLine(text)}`),
    );
  }
  const value = vars.get(variableName(session, name));
  answer(input, context, value ?? null, value === undefined ? [] : [value]);
}

async function set({ flags, args }: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  const pairs = args.map((pair) => {
    const [, written, value] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    if (written !== undefined && value !== undefined) return { written, name: variableName(session, written), value };
    throw new UsageError(`${pair} has no value`, `Write ${command`wt config state vars set ${`${pair}=value`}`}.`);
  });
  const twice = pairs.find(({ name }, index) => pairs.findIndex((other) => other.name === name) !== index);
  if (twice) throw new UsageError(`${twice.name} is given twice`, "Git ignores case in these names. Give each once.");
  const [{ repo }, branch] = [session, await stateBranch(session, flags.branch)];
  for (const { written, name, value } of pairs) {
    await repo.config.set(repo.git, `${varsSection(branch)}.${name}`, value);
    const hint = written === name ? undefined : `Git keeps names in lower case, so templates know it as ${name}.`;
    context.report({ kind: "success", message: `Set ${name} for ${branch}`, hint });
  }
}

async function clear({ flags, args }: StateInput, context: Context): Promise<void> {
  const session = await changeableState(context);
  if (Boolean(flags.all) === args.length > 0) {
    const code = session.config.follows("state") && !flags.all ? 1 : 2;
    throw new WtError("Name the variables to clear, or give --all", "See them with `wt config state vars list`.", code);
  }
  const [{ repo }, branch] = [session, await stateBranch(session, flags.branch)];
  const names = flags.all ? [...varsOf(repo.config, branch).keys()] : args.map((name) => variableName(session, name));
  for (const name of names) await repo.config.unset(repo.git, `${varsSection(branch)}.${name}`);
  context.report({ kind: "success", message: `Cleared ${names.join(", ") || "no variables"} for ${branch}` });
}

export const run = { get, set, clear, list: get };
