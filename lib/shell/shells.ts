import { UsageError } from "../system/errors.ts";
import { didYouMean } from "../system/text.ts";

/** A shell that wt integrates with. */
export type Shell = "bash" | "zsh" | "fish" | "nushell" | "powershell" | "elvish" | "xonsh" | "oil";

/** Every supported shell, once. */
export const SHELLS: readonly Shell[] = ["bash", "zsh", "fish", "nushell", "powershell", "elvish", "xonsh", "oil"];

const PROGRAM_NAMES: ReadonlyMap<string, Shell> = new Map([["nu", "nushell"], ["pwsh", "powershell"], ["osh", "oil"]]);

/** Every name that `parseShell` accepts. */
export const SHELL_NAMES: readonly string[] = [...SHELLS, ...PROGRAM_NAMES.keys()];

/** The shell that a name stands for. */
export function parseShell(name: string): Shell {
  const shell = SHELLS.find((known) => known === name) ?? PROGRAM_NAMES.get(name);
  if (shell) return shell;
  if (name === "ysh") {
    throw new UsageError(
      "Shell integration cannot be used in ysh",
      "Of Oils' two shells, only osh can load it: name `osh` instead. In ysh, wt runs but cannot change directory.",
    );
  }
  throw new UsageError(
    `Unknown shell '${name}'`,
    `${didYouMean(name.toLowerCase(), SHELL_NAMES)}Choose one of ${SHELLS.join(", ")}.`,
  );
}

/** A bash script, for Oils. To it these commands are syntax, which its stricter options refuse behind `builtin`. */
export function forOils(script: string): string {
  return script.replace(/\\builtin (?=(local|export|return|exit)\b)/g, "");
}

/** A string literal in that shell, within which nothing is expanded. */
export function quoteFor(shell: Shell, text: string): string {
  switch (shell) {
    case "bash":
    case "zsh":
    case "oil":
      return `'${text.replaceAll("'", `'\\''`)}'`;
    case "fish":
      return `'${text.replace(/['\\]/g, "\\$&")}'`;
    case "nushell":
      return text.includes("'") ? `"${text.replace(/["\\]/g, "\\$&")}"` : `'${text}'`;
    case "powershell":
      // Typographic quotes end a string too.
      return `'${text.replace(/['\u2018-\u201b]/g, "$&$&")}'`;
    case "elvish":
      return `'${text.replaceAll("'", "''")}'`;
    case "xonsh":
      // A Python literal. As an argument of a command it needs @(...) around it, or $NAME and ~ are expanded.
      return JSON.stringify(text);
  }
}

/** A PowerShell expression for a text. On Windows, a script from a pipe is read in whatever the console's code page is. */
export function asciiLiteral(text: string): string {
  const escape = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  if (/^[ -~]*$/.test(text)) return quoteFor("powershell", text);
  return `[regex]::Unescape('${text.replace(/[^\w :/-]/g, escape)}')`;
}
