import type { Context, Input } from "../../cli/command.ts";
import type { NamedCommand } from "../../config/layer.ts";
import { MOST_PROBLEMS } from "../../config/limits.ts";
import { OLDER_KEYS } from "../../config/older_spellings.ts";
import type { Session } from "../../config/session.ts";
import { HOOK_TYPES, type HookType } from "../../config/settings.ts";
import { occasionHere } from "../../hooks/by_hand.ts";
import { unapproved } from "../../hooks/gate.ts";
import {
  type Author,
  type AuthoredScript,
  hookMeant,
  hookScripts,
  hookTypes,
  scriptTexts,
} from "../../hooks/scripts.ts";
import { expectedFailure, UsageError } from "../../system/errors.ts";
import { didYouMean, visible } from "../../system/text.ts";
import { paint } from "../../terminal/style.ts";
import type { HOOK_SHOW } from "./spec.ts";

interface Expansion {
  expanded?: string;
  error?: string;
}

interface ShownCommand extends Expansion {
  type: HookType;
  source: Author;
  name: string | null;
  template: string;
  needs_approval: boolean;
}

type Expand = (script: AuthoredScript, command: NamedCommand) => Expansion;

function hookType(word: string): HookType {
  const type = HOOK_TYPES.find((type) => type === (OLDER_KEYS.get(word)?.today ?? word));
  if (type) return type;
  throw new UsageError(`There is no hook ${word}`, `${didYouMean(word, HOOK_TYPES)}See \`wt hook --help\`.`);
}

async function expander(session: Session, type: HookType): Promise<Expand> {
  const { TooSlow } = await import("../../config/template/render.ts");
  const { invocationFor, preview, withStandIns } = await import("../../hooks/preview.ts");
  const invocation = await invocationFor(session, type, await occasionHere(session, type, {}));
  const isTheirs = session.config.follows("json-shapes");
  let outOfTime = false;
  return (script, command) => {
    if (outOfTime) return { error: "No time is left to render more commands" };
    let error: string | undefined;
    // Stand-ins come second, so that a template's own fallback shows where it has one.
    for (const attempt of isTheirs ? [invocation] : [invocation, withStandIns(invocation)]) {
      try {
        return { expanded: preview(session, script, command, attempt) };
      } catch (failure) {
        error = expectedFailure(failure).message;
        outOfTime = failure instanceof TooSlow;
      }
    }
    return isTheirs ? { error, expanded: `# ${error}\n${command.template}` } : { error };
  };
}

async function commandsOf(session: Session, type: HookType, expanded: boolean): Promise<ShownCommand[]> {
  const scripts = hookScripts(session.config, type);
  const waiting = new Set((await unapproved(session, scriptTexts(type, scripts))).map(({ template }) => template));
  const expand = expanded && scripts.length > 0 ? await expander(session, type) : undefined;
  return scripts.flatMap((script) =>
    script.steps.flat().map((command) => ({
      type,
      source: script.author,
      name: command.name ?? null,
      template: command.template,
      needs_approval: script.author === "project" && waiting.has(command.template),
      ...expand?.(script, command),
    }))
  );
}

function draw({ type, source, name, template, expanded, needs_approval }: ShownCommand, color: boolean): string {
  const label = visible(name === null ? source : `${source}:${name}`);
  const mark = needs_approval ? ` ${paint("(needs approval)", "yellow", color)}` : "";
  return `${paint(type, "bold", color)} ${label}${mark}\n${visible(expanded ?? template).trim().replace(/^/gm, "  ")}`;
}

export async function show({ flags, args }: Input<typeof HOOK_SHOW>, context: Context): Promise<void> {
  const named = args.map(hookType);
  const session = await context.readOnlySession();
  const types = named.length > 0 ? named.map((type) => hookMeant(session.config, type)) : hookTypes(session.config);
  const commands: ShownCommand[] = [];
  for (const type of types) commands.push(...await commandsOf(session, type, flags.expanded ?? false));
  if (session.config.follows("json-shapes")) {
    commands.sort((a, b) => Number(b.source === "user") - Number(a.source === "user"));
  }
  const errors = [...new Set(commands.flatMap(({ error }) => error ?? []))];
  for (const message of errors.slice(0, MOST_PROBLEMS)) context.report({ kind: "warning", message });
  if (errors.length > MOST_PROBLEMS) {
    context.report({ kind: "warning", message: `${errors.length - MOST_PROBLEMS} more commands cannot be rendered` });
  }
  if (flags.format === "json") return context.printJson(commands);
  if (commands.length === 0) return context.report({ kind: "info", message: "No hooks are configured" });
  const origin = session.config.sources.find(({ kind }) => kind === "project")?.origin;
  if (origin && commands.some(({ source }) => source === "project")) {
    context.report({ kind: "info", message: `The project's hooks come from ${context.showPath(origin)}` });
  }
  context.printStyled(commands.map((command) => draw(command, context.stdout.color)).join("\n"));
}
