import type { Context, Input } from "../../../cli/command.ts";
import { findProgram } from "../../../system/programs.ts";
import { claudeFolder, planInstall, planStatusline, planUninstall, type Step } from "./plan.ts";
import type { PLUGIN_INSTALL, PLUGIN_STATUSLINE, PLUGIN_UNINSTALL } from "./spec.ts";

/** Shows the steps, asks, and says whether they were taken. */
async function carryOut(steps: Step[], dryRun: boolean | undefined, context: Context): Promise<boolean> {
  for (const { description } of steps) context.report({ kind: dryRun ? "plan" : "info", message: description });
  if (dryRun) return false;
  await context.requireConsent("Go ahead?");
  for (const step of steps) step.apply();
  return true;
}

export async function install({ flags }: Input<typeof PLUGIN_INSTALL>, context: Context): Promise<void> {
  const steps = planInstall(claudeFolder(context.env, (await context.inputs()).cwd), context);
  if (steps.length === 0) context.report({ kind: "info", message: "The Claude Code plugin is already installed" });
  else if (await carryOut(steps, flags.dryRun, context)) {
    context.report({ kind: "success", message: "Installed the plugin", hint: "Restart Claude Code to load it." });
  }
  if (findProgram("wt", context.env)) return;
  context.report({ kind: "warning", message: "The plugin runs wt, which is not on PATH", hint: "Add it to PATH." });
}

export async function installStatusline({ flags }: Input<typeof PLUGIN_STATUSLINE>, context: Context): Promise<void> {
  const step = planStatusline(claudeFolder(context.env, (await context.inputs()).cwd), context);
  if (!step) return context.report({ kind: "info", message: "Claude Code already shows wt's statusline" });
  context.report({ kind: flags.dryRun ? "plan" : "info", message: step.description });
  if (flags.dryRun) return;
  if (!await context.confirm("Go ahead?")) {
    return context.report({ kind: "info", message: "Nothing was changed", hint: "Add --yes to make this change." });
  }
  step.apply();
  context.report({ kind: "success", message: "Set Claude Code's statusline" });
}

export async function uninstall({ flags }: Input<typeof PLUGIN_UNINSTALL>, context: Context): Promise<void> {
  const steps = planUninstall(claudeFolder(context.env, (await context.inputs()).cwd), context);
  if (steps.length === 0) context.report({ kind: "info", message: "wt has installed no Claude Code plugin here" });
  else if (await carryOut(steps, flags.dryRun, context)) {
    const hint = "If Claude Code still lists it, run `claude plugin marketplace remove wt`.";
    context.report({ kind: "success", message: "Removed the plugin", hint });
  }
}
