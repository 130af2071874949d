import type { Context, Input } from "../../../cli/command.ts";
import { WtError } from "../../../system/errors.ts";
import { isWindows } from "../../../system/path.ts";
import { findProgram } from "../../../system/programs.ts";
import { planStatusline } from "./claude/plan.ts";
import { INSTALLERS } from "./installers.ts";
import type { ChangeSpec, PLUGIN_STATUSLINE } from "./spec.ts";
import type { Step } from "./steps.ts";
import { type PluginName, settingsFolder, WIRINGS } from "./wired.ts";

type Flags = Input<ChangeSpec>["flags"];

const AFTER_INSTALL: Readonly<Record<PluginName, string>> = {
  claude: "Restart Claude Code to load it.",
  codex: "Start Codex, and trust the new hooks when it asks. Until then they do not run.",
  gemini: "Restart Gemini CLI to load it. It runs hooks only in folders that you trust.",
  opencode: "Restart OpenCode to load it.",
  pi: "Restart pi to load it.",
};

const AFTER_UNINSTALL: Readonly<Partial<Record<PluginName, string>>> = {
  claude: "If Claude Code still lists it, run `claude plugin marketplace remove wt`.",
};

interface Change {
  steps: Step[];
  /** What to say if there are no steps, and once they are taken. */
  needless: string;
  done: string;
  next: string | undefined;
}

async function folderOf(program: PluginName, context: Context): Promise<string> {
  return settingsFolder(program, context.env, (await context.inputs()).cwd);
}

/** Shows the steps, asks, and takes them. */
async function carryOut(program: PluginName, change: Change, flags: Flags, context: Context): Promise<void> {
  const { steps, needless, done, next } = change;
  const [dryRun, json] = [flags.dryRun ?? false, flags.format === "json"];
  for (const { description } of steps) {
    context.report({ kind: dryRun && !json ? "plan" : "info", message: description });
  }
  if (steps.length === 0) context.report({ kind: "info", message: needless });
  else if (!dryRun) {
    await context.requireConsent("Go ahead?");
    for (const step of steps) step.apply();
    context.report({ kind: "success", message: done, hint: next });
  }
  if (!json) return;
  const changes = steps.map(({ action, path }) => ({ action, path }));
  context.printJson({ program, dry_run: dryRun, changes, next: steps.length > 0 && next || null });
}

export async function install(program: PluginName, flags: Flags, context: Context): Promise<void> {
  if (isWindows && (program === "opencode" || program === "pi")) {
    throw new WtError(
      `The ${WIRINGS[program].title} plugin does not work on Windows, where it cannot start wt`,
      "Use both in WSL. Without the plugin, only the agent's state is missing from `wt list`.",
    );
  }
  const change: Change = {
    steps: INSTALLERS[program].planInstall(await folderOf(program, context), context),
    needless: `The ${WIRINGS[program].title} plugin is already installed`,
    done: "Installed the plugin",
    next: AFTER_INSTALL[program],
  };
  await carryOut(program, change, flags, context);
  if (findProgram("wt", context.env)) return;
  context.report({ kind: "warning", message: "The plugin runs wt, which is not on PATH", hint: "Add it to PATH." });
}

export async function uninstall(program: PluginName, flags: Flags, context: Context): Promise<void> {
  await carryOut(
    program,
    {
      steps: INSTALLERS[program].planUninstall(await folderOf(program, context), context),
      needless: `wt has installed no ${WIRINGS[program].title} plugin here`,
      done: "Removed the plugin",
      next: AFTER_UNINSTALL[program],
    },
    flags,
    context,
  );
}

export async function installStatusline({ flags }: Input<typeof PLUGIN_STATUSLINE>, context: Context): Promise<void> {
  const step = planStatusline(await folderOf("claude", context), context);
  if (!step) return context.report({ kind: "info", message: "Claude Code already shows wt's statusline" });
  context.report({ kind: flags.dryRun ? "plan" : "info", message: step.description });
  if (flags.dryRun) return;
  if (!await context.confirm("Go ahead?")) {
    return context.report({ kind: "info", message: "Nothing was changed", hint: "Add --yes to make this change." });
  }
  step.apply();
  context.report({ kind: "success", message: "Set Claude Code's statusline" });
}
