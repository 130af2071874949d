// Renders hooks and aliases to be read. Nothing here asks or runs.
import type { NamedCommand } from "../config/layer.ts";
import type { Session } from "../config/session.ts";
import type { HookType } from "../config/settings.ts";
import type { Variables } from "../config/template/engine.ts";
import { variablesFor } from "../config/template/variables.ts";
import { expectedFailure } from "../system/errors.ts";
import { isRecord } from "../system/text.ts";
import { unapproved } from "./gate.ts";
import type { Occasion } from "./hooks.ts";
import { type Invocation, labelOf, renderStep } from "./runner.ts";
import { type AuthoredScript, scriptTexts } from "./scripts.ts";

export async function invocationFor({ repo }: Session, type: HookType, occasion: Occasion): Promise<Invocation> {
  const { subject, variables } = occasion;
  return {
    phase: type,
    variables: { ...await variablesFor(repo, subject, true), ...variables },
    cwd: subject.path ?? repo.path,
  };
}

/** Gives `<name>` as the value of each variable that only some occasions have. */
export function withStandIns(invocation: Invocation): Invocation {
  const all = Object.entries({ pr_number: undefined, pr_url: undefined, ...invocation.variables });
  return { ...invocation, variables: Object.fromEntries(all.map(([name, value]) => [name, value ?? `<${name}>`])) };
}

const TAG_WITH_VARS = /\{\{ *(vars(?:\.\w+){1,20})[^{}]{0,200}\}\}/g;

function withVarStandIns(variables: Variables, template: string): Variables {
  const filled = { ...variables, vars: structuredClone(variables.vars) };
  for (const [path] of template.matchAll(/\bvars(\.\w+){1,20}/g)) {
    path.split(".").reduce((holder: unknown, key, index, keys) => {
      if (!isRecord(holder) || (key in holder && !Object.hasOwn(holder, key))) return undefined;
      return holder[key] ??= index === keys.length - 1 ? `<${path}>` : {};
    }, filled);
  }
  return filled;
}

/** A command as it would run. A var that an earlier step may yet set reads as `<vars.name>`. */
export function preview(
  session: Session,
  script: AuthoredScript,
  command: NamedCommand,
  invocation: Invocation,
): string {
  const { repo, config } = session;
  if (config.follows("json-shapes") && !command.template.includes("{%")) {
    const template = command.template.replace(TAG_WITH_VARS, "{% raw %}{{ $1 }}{% endraw %}");
    return renderStep(repo, script, { ...command, template }, invocation).display;
  }
  try {
    return renderStep(repo, script, command, invocation).display;
  } catch (error) {
    expectedFailure(error);
    const variables = withVarStandIns(invocation.variables, command.template);
    return renderStep(repo, script, command, { ...invocation, variables }).display;
  }
}

export async function reportPlan(session: Session, scripts: AuthoredScript[], invocation: Invocation): Promise<void> {
  const texts = await unapproved(session, scriptTexts(invocation.phase, scripts));
  const waiting = new Set(texts.map(({ template }) => template));
  for (const script of scripts) {
    for (const command of script.steps.flat()) {
      const mark = script.author === "project" && waiting.has(command.template) ? " (needs approval)" : "";
      const text = preview(session, script, command, invocation).trim();
      session.host.report({
        kind: "plan",
        message: `Would run ${labelOf(invocation.phase, script, command)}${mark}: ${text}`,
      });
    }
  }
}
