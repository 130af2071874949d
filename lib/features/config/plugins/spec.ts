import { DRY_RUN, type Spec } from "../../../cli/spec.ts";

export const PLUGIN_INSTALL = {
  brief: "Install or update the Claude Code plugin",
  details: "It shows what it will change in ~/.claude, or in CLAUDE_CONFIG_DIR, and asks. Other settings are kept.",
  flags: { "dry-run": DRY_RUN },
  examples: [["wt config plugins claude install", "Have Claude Code mark and make its worktrees with wt"]],
} as const satisfies Spec;

export const PLUGIN_UNINSTALL = {
  brief: "Remove what install added",
  flags: { "dry-run": DRY_RUN },
  examples: [["wt config plugins claude uninstall --dry-run", "See what would be removed"]],
} as const satisfies Spec;

export const PLUGIN_STATUSLINE = {
  brief: "Make wt's statusline Claude Code's",
  details:
    "It sets statusLine in ~/.claude/settings.json, or in CLAUDE_CONFIG_DIR, after asking. Other settings are kept.",
  flags: { "dry-run": DRY_RUN },
  examples: [["wt config plugins claude install-statusline", "Show the worktree's status in Claude Code"]],
} as const satisfies Spec;

const PLUGIN_HOOK = {
  brief: "Act on a Claude Code event, given as JSON on stdin",
  details: "The plugin's hooks run this. It works in the event's cwd, and never approves a project's commands.",
  examples: [["wt config plugins claude hook < event.json", "Replay an event"]],
} as const satisfies Spec;

export const PLUGINS = {
  brief: "Set up coding agents",
  commands: {
    claude: {
      brief: "Set up Claude Code",
      commands: {
        install: PLUGIN_INSTALL,
        uninstall: PLUGIN_UNINSTALL,
        "install-statusline": PLUGIN_STATUSLINE,
        hook: PLUGIN_HOOK,
      },
    },
  },
} as const satisfies Spec;
