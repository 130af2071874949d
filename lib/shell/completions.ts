import bash from "../../completions/bash.eta" with { type: "text" };
import elvish from "../../completions/elvish.eta" with { type: "text" };
import engine from "../../completions/engine.eta" with { type: "text" };
import fish from "../../completions/fish.eta" with { type: "text" };
import nushell from "../../completions/nushell.eta" with { type: "text" };
import powershell from "../../completions/powershell.eta" with { type: "text" };
import xonsh from "../../completions/xonsh.eta" with { type: "text" };
import zsh from "../../completions/zsh.eta" with { type: "text" };
import { Eta } from "../deps/eta.ts";
import { ownEnvironment } from "../system/environment.ts";
import { isWindows } from "../system/path.ts";
import { findSh } from "../system/windows/programs.ts";
import { checkCommandName } from "./function.ts";
import { asciiLiteral, forOils, quoteFor, type Shell } from "./shells.ts";

/** A line of the engine's table. Flags and arguments belong to the `command` or `global` line above them. */
export type Row =
  | [kind: "command", parent: string, name: string, brief: string, fallback: string, aliases: Mark, trailing: Mark]
  | [kind: "global"]
  | [kind: "flag", spelling: string, brief: string, ...values: Values]
  | [kind: "argument", many: Mark, brief: string, ...values: Values];

export type Mark = "yes" | "";

/** Where candidates come from, then the fixed ones. Empty for a flag that takes no value. */
export type Values = string[];

const ADAPTERS: Readonly<Record<Shell, string>> = {
  bash,
  zsh,
  fish,
  nushell,
  powershell,
  elvish,
  xonsh,
  oil: forOils(bash),
};

const eta = new Eta({ autoEscape: false, autoTrim: false });

/** The sh script that every shell asks for candidates. */
export function renderEngine(rows: readonly Row[]): string {
  const table = rows.map((row) => row.map((field) => field.replace(/[\t\n]/g, " ")).join("\t")).join("\n");
  return eta.renderString(engine, { table: quoteFor("bash", table) });
}

/** The script that makes `shell` complete `commandName`. */
export function renderCompletions(shell: Shell, commandName: string, rows: readonly Row[]): string {
  checkCommandName(commandName);
  const sh = isWindows && shell === "powershell" ? asciiLiteral(findSh(ownEnvironment()) ?? "") : "";
  return eta.renderString(ADAPTERS[shell], { name: commandName, sh, engine: quoteFor(shell, renderEngine(rows)) });
}
