import { SHELL_NAMES } from "../../../shell/shells.ts";
import { type Argument, bind, type Command, DRY_RUN, type Flag, type Spec } from "../../../cli/command.ts";

const SHELL = { name: "shell", brief: "Which shell", choices: SHELL_NAMES } as const satisfies Argument;
export const CMD = { value: "name", brief: "The command's name, if it is not wt" } as const satisfies Flag;

export const SHELL_INIT = {
  brief: "Print the shell function, which lets wt change directory",
  args: [{ ...SHELL, required: true }],
  flags: { cmd: CMD },
  examples: [['eval "$(wt config shell init zsh)"', "In ~/.zshrc"], ["wt config shell init fish | source", "In fish"]],
} as const satisfies Spec;

export const SHELL_INSTALL = {
  brief: "Add the shell function to your shells' start-up files",
  details: "It shows what it will change, and asks. A shell where integration already works is left alone.",
  args: [{ ...SHELL, brief: "One shell instead of all in use here" }],
  flags: { cmd: CMD, "dry-run": DRY_RUN },
  examples: [["wt config shell install", "Every shell in use here"], [
    "wt config shell install zsh --yes",
    "Without asking",
  ]],
} as const satisfies Spec;

export const SHELL_UNINSTALL = {
  brief: "Remove what install added",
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

export const SHELL_COMMAND: Command = {
  brief: "Set up shell integration",
  commands: {
    init: bind(SHELL_INIT, () => import("./command.ts"), "runShellInit"),
    install: bind(SHELL_INSTALL, () => import("./install/command.ts"), "runShellInstall"),
    uninstall: bind(SHELL_UNINSTALL, () => import("./install/command.ts"), "runShellUninstall"),
    completions: bind(SHELL_COMPLETIONS, () => import("./command.ts"), "runShellCompletions"),
  },
};
