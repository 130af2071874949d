import * as claude from "./claude/plan.ts";
import { hookListInstaller } from "./hook_lists.ts";
import * as opencode from "./opencode.ts";
import type { Installer } from "./steps.ts";
import type { PluginName } from "./wired.ts";

export const INSTALLERS: Readonly<Record<PluginName, Installer>> = {
  claude,
  // Codex counts seconds, and allows some events no more than three.
  codex: hookListInstaller("codex", 3),
  gemini: hookListInstaller("gemini", 10_000),
  opencode,
};
