import { DRY_RUN, FORMAT, type Spec } from "../../../cli/spec.ts";

const CHANGE_FLAGS = { "dry-run": DRY_RUN, format: FORMAT } as const satisfies Spec["flags"];

export interface ChangeSpec extends Spec {
  flags: typeof CHANGE_FLAGS;
}

type PluginCommands = { install: ChangeSpec; uninstall: ChangeSpec; hook: Spec };

function commandsFor(name: string, title: string, where: string): PluginCommands {
  const prefix = `wt config plugins ${name}`;
  return {
    install: {
      brief: `Install or update the ${title} plugin`,
      details: `It shows what it will change in ${where}, and asks. Other settings are kept.`,
      flags: CHANGE_FLAGS,
      examples: [[`${prefix} install`, `Have ${title} tell wt when it works and when it waits`]],
    },
    uninstall: {
      brief: "Remove what install added",
      flags: CHANGE_FLAGS,
      examples: [[`${prefix} uninstall --dry-run`, "See what would be removed"]],
    },
    hook: {
      brief: `Act on an event of ${title}, given as JSON on stdin`,
      details: "The plugin runs this. It works in the event's cwd, and never approves a project's commands.",
      examples: [[`${prefix} hook < event.json`, "Replay an event"]],
    },
  };
}

export const PLUGIN_STATUSLINE = {
  brief: "Make wt's statusline Claude Code's",
  details:
    "It sets statusLine in ~/.claude/settings.json, or in CLAUDE_CONFIG_DIR, after asking. Other settings are kept.",
  flags: { "dry-run": DRY_RUN },
  examples: [["wt config plugins claude install-statusline", "Show the worktree's status in Claude Code"]],
} as const satisfies Spec;

export const PLUGINS = {
  brief: "Set up coding agents",
  commands: {
    claude: {
      brief: "Set up Claude Code",
      commands: {
        ...commandsFor("claude", "Claude Code", "~/.claude, or in CLAUDE_CONFIG_DIR"),
        "install-statusline": PLUGIN_STATUSLINE,
      },
    },
    codex: { brief: "Set up Codex", commands: commandsFor("codex", "Codex", "~/.codex, or in CODEX_HOME") },
    gemini: {
      brief: "Set up Gemini CLI",
      commands: commandsFor("gemini", "Gemini CLI", "~/.gemini, or under GEMINI_CLI_HOME"),
    },
    opencode: {
      brief: "Set up OpenCode",
      commands: commandsFor("opencode", "OpenCode", "~/.config/opencode, or under XDG_CONFIG_HOME"),
    },
    pi: { brief: "Set up pi", commands: commandsFor("pi", "pi", "~/.pi/agent, or in PI_CODING_AGENT_DIR") },
  },
} as const satisfies Spec;
