import type { Context, Input } from "../../cli/command.ts";
import { HOOK_TYPES, type HookType } from "../../config/settings.ts";
import { bindWords, occasionHere, selectNamed } from "../../hooks/by_hand.ts";
import { Hooks, runsInBackground } from "../../hooks/hooks.ts";
import { type AuthoredScript, hookMeant, hookScripts } from "../../hooks/scripts.ts";
import { show } from "./show.ts";
import type { HOOK_RUN } from "./spec.ts";

async function runHook(input: Input<typeof HOOK_RUN>, context: Context): Promise<void> {
  const { flags, args: names, path, openFlags, trailing } = input;
  const session = await context.validSession();
  const type = hookMeant(session.config, path.at(-1) as HookType);
  const select = (scripts: AuthoredScript[]): AuthoredScript[] => selectNamed(session.config, type, scripts, names);
  const scripts = select(hookScripts(session.config, type));
  const given = bindWords(scripts, { assignments: flags.var, open: openFlags, literal: trailing });
  if (scripts.length === 0) return context.report({ kind: "info", message: `There is no ${type} command to run` });
  const occasion = await occasionHere(session, type, given);
  if (flags.dryRun) {
    const { invocationFor, reportPlan } = await import("../../hooks/preview.ts");
    return reportPlan(session, scripts, await invocationFor(session, type, occasion));
  }
  const hooks = await Hooks.approve(session, { types: [type] }, select);
  if (runsInBackground(session.config, type) && !flags.foreground) await hooks.start([type], occasion);
  else if (type.startsWith("post-") && session.config.follows("exit-codes")) await hooks.runOrWarn(type, occasion);
  else await hooks.run(type, occasion);
}

export const run = { show, ...Object.fromEntries(HOOK_TYPES.map((type) => [type, runHook])) };
