import bash from "../../shells/bash.eta" with { type: "text" };
import elvish from "../../shells/elvish.eta" with { type: "text" };
import fish from "../../shells/fish.eta" with { type: "text" };
import nushell from "../../shells/nushell.eta" with { type: "text" };
import powershell from "../../shells/powershell.eta" with { type: "text" };
import xonsh from "../../shells/xonsh.eta" with { type: "text" };
import zsh from "../../shells/zsh.eta" with { type: "text" };
import { Eta } from "../deps/eta.ts";
import { ownCommand } from "../system/background.ts";
import { UsageError } from "../system/errors.ts";
import { isWindows } from "../system/path.ts";
import { asciiLiteral, forOils, type Shell } from "./shells.ts";

/** Passed as WORKTRUNK_WRAPPER_VERSION. Raise it when a function that is already loaded no longer suits the program. */
export const WRAPPER_VERSION: number = 1;

const TEMPLATES: Readonly<Record<Shell, string>> = {
  bash,
  zsh,
  fish,
  nushell,
  powershell,
  elvish,
  xonsh,
  oil: forOils(bash),
};

/** Whether it is a plain word, which needs no quoting in any of the shells. */
export function isCommandName(name: string): boolean {
  return /^(?=.*[A-Za-z_])\w[\w.-]*$/.test(name);
}

export function checkCommandName(commandName: string): void {
  if (isCommandName(commandName)) return;
  throw new UsageError(
    `'${commandName}' cannot be the name of a shell function`,
    "Start with a letter and use only letters, digits, dots, - and _, as in git-wt.",
  );
}

/** The script that defines the function `commandName`, through which wt can change the shell's directory. */
export function renderFunction(shell: Shell, commandName: string): string {
  checkCommandName(commandName);
  const direct = isWindows && shell === "powershell" ? ownCommand().map(asciiLiteral).join(", ") : "";
  const eta = new Eta({ autoEscape: false, autoTrim: false });
  return eta.renderString(TEMPLATES[shell], { name: commandName, shell, version: WRAPPER_VERSION, direct });
}
