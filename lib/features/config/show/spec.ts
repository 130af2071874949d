import { bind, type Command, FORMAT, type Spec } from "../../../cli/command.ts";
import { ALIAS_COMMAND } from "../alias/spec.ts";
import { APPROVALS_COMMAND } from "../../hook/spec.ts";
import { PLUGINS_COMMAND } from "../plugins/spec.ts";
import { CMD, SHELL_COMMAND } from "../shell/spec.ts";
import { STATE_COMMAND } from "../state/spec.ts";

export const CONFIG_SHOW = {
  brief: "Show each config file, with its contents and problems",
  flags: { full: { brief: "Also run the doctor's checks" }, format: FORMAT },
  examples: [["wt config show", "Where settings come from"]],
} as const satisfies Spec;

export const CONFIG_CREATE = {
  brief: "Write a commented example config, unless there is one",
  flags: { project: { brief: "Write the project's .config/wt.toml instead of your own file" } },
  examples: [["wt config create --project", "Start the project's hooks from an example"]],
} as const satisfies Spec;

export const CONFIG_UPDATE = {
  brief: "Rewrite older spellings in the user and project config",
  details: "Shows the changes and asks first. Comments and everything else in the files stay.",
  flags: { print: { brief: "Print the new text, and change nothing" } },
  examples: [["wt config update", "Review the changes, then make them"]],
} as const satisfies Spec;

export const DOCTOR = {
  brief: "Check the set-up, by starting each real shell",
  details:
    "Each shell runs your own start-up files, for 10 s at most. The exit code is 1 if a check or your shell fails.",
  yieldsToCustom: true,
  flags: { cmd: CMD, format: FORMAT },
  examples: [["wt doctor", "Find out why the shell does not follow"]],
} as const satisfies Spec;

export const CONFIG_COMMAND: Command = {
  brief: "Manage config, shell integration, approvals and plugins",
  commands: {
    show: bind(CONFIG_SHOW, () => import("./command.ts"), "runConfigShow"),
    create: bind(CONFIG_CREATE, () => import("../create/command.ts"), "runConfigCreate"),
    update: bind(CONFIG_UPDATE, () => import("../update/command.ts"), "runConfigUpdate"),
    shell: SHELL_COMMAND,
    approvals: APPROVALS_COMMAND,
    alias: ALIAS_COMMAND,
    state: STATE_COMMAND,
    plugins: PLUGINS_COMMAND,
  },
};
