import * as claude from "./claude/plan.ts";
import { hookListInstaller } from "./hook_lists.ts";
import opencode from "./opencode_plugin.js" with { type: "text" };
import pi from "./pi_plugin.js" with { type: "text" };
import { fileInstaller } from "./plugin_file.ts";
import type { Installer } from "./steps.ts";
import type { PluginName } from "./wired.ts";

export const INSTALLERS: Readonly<Record<PluginName, Installer>> = {
  claude,
  // Codex counts seconds, and allows some events no more than three.
  codex: hookListInstaller("codex", 3),
  gemini: hookListInstaller("gemini", 10_000),
  opencode: fileInstaller("opencode", opencode),
  pi: fileInstaller("pi", pi),
};
