import { type Argument, CMD, DRY_RUN, FORMAT, type Spec } from "../../../cli/spec.ts";
import { SHELL_NAMES } from "../../../shell/shells.ts";

const SHELL = { name: "shell", brief: "Which shell", choices: SHELL_NAMES } as const satisfies Argument;
export const SHELL_INIT = {
  brief: "Print the shell function, which lets wt change directory",
  args: [{ ...SHELL, required: true }],
  flags: { cmd: CMD },
  examples: [['eval "$(wt config shell init zsh)"', "In ~/.zshrc"], ["wt config shell init fish | source", "In fish"]],
} as const satisfies Spec;

export const SHELL_INSTALL = {
  brief: "Add the shell function to your shells' start-up files",
  details: "It shows what it will change, and asks. A shell where integration already works is left alone. " +
    "It ends by starting each shell as a new terminal would, and fails if yours does not get the function. " +
    "Worktrunk's files for fish and nushell are replaced; its line in a start-up file loads this function as it is.",
  args: [{ ...SHELL, brief: "One shell instead of all in use here" }],
  flags: { cmd: CMD, "dry-run": DRY_RUN },
  examples: [["wt config shell install", "Every shell in use here"], [
    "wt config shell install zsh --yes",
    "Without asking",
  ]],
} as const satisfies Spec;

export const SHELL_UNINSTALL = {
  brief: "Remove what install added",
  details: "What Worktrunk's install wrote goes too: under any command name, unless --cmd gives one.",
  args: [{ ...SHELL, brief: "One shell instead of all" }],
  flags: { cmd: CMD, "dry-run": DRY_RUN },
  examples: [["wt config shell uninstall --dry-run", "See what would be removed"]],
} as const satisfies Spec;

export const SHELL_COMPLETIONS = {
  brief: "Print the completion script alone, for packagers",
  args: [{ ...SHELL, required: true }],
  flags: { cmd: CMD },
  examples: [["wt config shell completions zsh > _wt", "For a folder in $fpath"]],
} as const satisfies Spec;

export const SHELL_SHOW_THEME = {
  brief: "Show a sample of each kind of message and colour",
  flags: { format: FORMAT },
  examples: [["wt config shell show-theme", "See how they look in this terminal"]],
} as const satisfies Spec;

export const SHELL_SETUP = {
  brief: "Set up shell integration",
  commands: {
    init: SHELL_INIT,
    install: SHELL_INSTALL,
    uninstall: SHELL_UNINSTALL,
    completions: SHELL_COMPLETIONS,
    "show-theme": SHELL_SHOW_THEME,
  },
} as const satisfies Spec;
