import type { Session } from "../../../../config/session.ts";
import { varsOf, varsSection } from "../../../../git/branch_state.ts";
import { UsageError } from "../../../../system/errors.ts";
import { command, singleLine } from "../../../../system/text.ts";
import { stateBranch, variableName } from "../../../../worktrees/state_keys.ts";
import { clearAllMarkers, clearMarker, getMarker, listMarkers, setMarker } from "../../../../worktrees/markers.ts";
import type { Context } from "../../../../cli/context.ts";
import type { StateInput } from "../spec.ts";

export async function sessionForChange(context: Context): Promise<Session> {
  const session = await context.session();
  session.config.assertValid();
  return session;
}

/** Prints the answer as JSON or as lines. */
export function answer({ flags }: StateInput, context: Context, json: unknown, lines: string[]): void {
  if (flags.format === "json") context.printJson(json);
  else for (const line of lines) context.print(line);
}

export async function runMarkerGet(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const branch = await stateBranch(session, input.flags.branch);
  const marker = await getMarker(session.repo, branch);
  answer(input, context, { branch, marker: marker ?? null }, marker ? [marker] : []);
}

export async function runMarkerList(input: StateInput, context: Context): Promise<void> {
  const markers = await listMarkers((await context.readOnlySession()).repo);
  answer(input, context, markers, markers.map(({ branch, marker }) => `${branch}\t${singleLine(marker)}`));
}

export async function runMarkerSet({ flags, args: [marker = ""] }: StateInput, context: Context): Promise<void> {
  if (marker === "") throw new UsageError("The marker is empty", "Remove one with `wt config state marker clear`.");
  const session = await sessionForChange(context);
  const branch = await stateBranch(session, flags.branch);
  await setMarker(session.repo, branch, marker);
  context.report({ kind: "success", message: `Marked ${branch} with ${marker}` });
}

export async function runMarkerClear({ flags }: StateInput, context: Context): Promise<void> {
  const session = await sessionForChange(context);
  const branch = flags.all ? undefined : await stateBranch(session, flags.branch);
  await (branch === undefined ? clearAllMarkers(session.repo) : clearMarker(session.repo, branch));
  context.report({ kind: "success", message: `Cleared the marker of ${branch ?? "every branch"}` });
}

export async function runVarsGet(input: StateInput, context: Context): Promise<void> {
  const session = await context.readOnlySession();
  const branch = await stateBranch(session, input.flags.branch);
  const vars = varsOf(session.repo.config, branch);
  const [name] = input.args;
  if (name === undefined) {
    return answer(
      input,
      context,
      Object.fromEntries(vars),
      [...vars].map(([key, text]) => `${key}\t${singleLine(text)}`),
    );
  }
  const value = vars.get(variableName(name));
  answer(input, context, value ?? null, value === undefined ? [] : [value]);
}

export async function runVarsSet({ flags, args }: StateInput, context: Context): Promise<void> {
  const pairs = args.map((pair) => {
    const [, written, value] = /^([^=]*)=(.*)$/s.exec(pair) ?? [];
    if (written !== undefined && value !== undefined) return { written, name: variableName(written), value };
    throw new UsageError(`${pair} has no value`, `Write ${command`wt config state vars set ${`${pair}=value`}`}.`);
  });
  const twice = pairs.find(({ name }, index) => pairs.findIndex((other) => other.name === name) !== index);
  if (twice) throw new UsageError(`${twice.name} is given twice`, "Git ignores case in these names. Give each once.");
  const session = await sessionForChange(context);
  const [{ repo }, branch] = [session, await stateBranch(session, flags.branch)];
  for (const { written, name, value } of pairs) {
    await repo.config.set(repo.git, `${varsSection(branch)}.${name}`, value);
    const hint = written === name ? undefined : `Git keeps names in lower case, so templates know it as ${name}.`;
    context.report({ kind: "success", message: `Set ${name} for ${branch}`, hint });
  }
}

export async function runVarsClear({ flags, args }: StateInput, context: Context): Promise<void> {
  if (Boolean(flags.all) === args.length > 0) {
    throw new UsageError("Name the variables to clear, or give --all", "See them with `wt config state vars list`.");
  }
  const session = await sessionForChange(context);
  const [{ repo }, branch] = [session, await stateBranch(session, flags.branch)];
  const names = flags.all ? [...varsOf(repo.config, branch).keys()] : args.map(variableName);
  for (const name of names) await repo.config.unset(repo.git, `${varsSection(branch)}.${name}`);
  context.report({ kind: "success", message: `Cleared ${names.join(", ") || "no variables"} for ${branch}` });
}
