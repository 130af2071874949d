import type { Context, Input } from "../../../cli/command.ts";
import type { CustomCall } from "../../../cli/scan.ts";
import type { Config } from "../../../config/config.ts";
import type { Session } from "../../../config/session.ts";
import { admitAlias, type AliasCall, aliasInvocation } from "../../../hooks/alias.ts";
import type { Words } from "../../../hooks/by_hand.ts";
import { aliasScripts, type AuthoredScript } from "../../../hooks/scripts.ts";
import { UsageError, WtError } from "../../../system/errors.ts";
import { command, didYouMean, visible } from "../../../system/text.ts";
import { paint } from "../../../terminal/style.ts";
import type { ALIAS_DRY_RUN, ALIAS_SHOW } from "./spec.ts";

interface AliasLine extends Words {
  dryRun: boolean;
  yes: boolean;
}

/** Only under `step` does wt keep a few flags for itself, and only before `--`. */
function readLine({ words, underStep }: Pick<CustomCall, "words" | "underStep">): AliasLine {
  const rest = [...words];
  const line = { dryRun: false, yes: false, assignments: [] as string[], open: [] as string[], literal: rest };
  for (let word = rest.shift(); word !== undefined && word !== "--"; word = rest.shift()) {
    if (!underStep) line.open.push(word);
    else if (word === "--dry-run") line.dryRun = true;
    else if (word === "--yes" || word === "-y") line.yes = true;
    else if (word.startsWith("--var=")) line.assignments.push(word.slice("--var=".length));
    else if (word !== "--var") line.open.push(word);
    else if (rest.length > 0) line.assignments.push(...rest.splice(0, 1));
    else throw new UsageError("--var needs a value", "Give it as --var KEY=VALUE.");
  }
  return line;
}

async function planAlias(session: Session, call: AliasCall): Promise<void> {
  const { reportPlan } = await import("../../../hooks/preview.ts");
  await reportPlan(session, call.scripts, await aliasInvocation(session, call));
}

export async function runAlias(
  session: Session,
  typed: CustomCall,
  scripts: AuthoredScript[],
  context: Context,
): Promise<void> {
  const words = readLine(typed);
  const call = { name: typed.name, scripts, words };
  if (session.config.follows("exit-codes") && !typed.underStep && words.open?.includes("--dry-run")) {
    throw new WtError(
      "An alias has no --dry-run",
      `Preview it with ${command`wt config alias dry-run ${typed.name}`}.`,
    );
  }
  for (const message of session.config.problems("warning")) context.report({ kind: "warning", message });
  if (words.dryRun) return planAlias(session, call);
  if (words.yes) context.globals.push(["yes"]);
  context.signals.listen();
  const invocation = await aliasInvocation(session, call);
  const env = await admitAlias(session, call);
  const { runScripts } = await import("../../../hooks/runner.ts");
  await context.signals.handOver(() => runScripts(session.repo, scripts, { ...invocation, env }));
}

function aliasNamed(config: Config, name: string): AuthoredScript[] {
  const aliases = aliasScripts(config);
  const scripts = aliases.get(name);
  if (scripts) return scripts;
  throw new WtError(
    `There is no alias ${name}`,
    `${didYouMean(name, aliases.keys())}\`wt config alias show\` lists them.`,
    config.follows("exit-codes") ? 2 : 1,
  );
}

function drawScript(name: string, { author, steps }: AuthoredScript, context: Context): string {
  const commands = steps.flat().map(({ name, template }) => `${name ? `${name}: ` : ""}${template.trim()}`);
  const heading = `${paint(visible(name), "bold", context.stdout.color)} (${author})`;
  return [heading, ...commands.map((text) => visible(text).replace(/^/gm, "  "))].join("\n");
}

export function drawAlias(name: string, scripts: AuthoredScript[], context: Context): string {
  return scripts.map((script) => drawScript(name, script, context)).join("\n");
}

async function show({ args: [name] }: Input<typeof ALIAS_SHOW>, context: Context): Promise<void> {
  const { config } = await context.configAnywhere();
  for (const message of config.problems("error")) context.report({ kind: "warning", message });
  const aliases = aliasScripts(config);
  const names = name === undefined ? [...aliases.keys()].sort() : [name];
  if (names.length === 0) context.report({ kind: "info", message: "No aliases are configured" });
  for (const name of names) context.printStyled(drawAlias(name, aliasNamed(config, name), context));
}

async function dryRun(input: Input<typeof ALIAS_DRY_RUN>, context: Context): Promise<void> {
  const { args: [name = ""], trailing } = input;
  const session = await context.readOnlySession();
  const words = readLine({ words: trailing, underStep: false });
  await planAlias(session, { name, scripts: aliasNamed(session.config, name), words });
}

export const run = { show, "dry-run": dryRun };
