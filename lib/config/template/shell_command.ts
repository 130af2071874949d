import { WtError } from "../../system/errors.ts";
import { shellQuote } from "../../system/text.ts";
import type { Piece } from "./engine.ts";
import { QuoteTracker } from "./quote_tracker.ts";

/** A command for `sh -c`. No value is ever part of its text unless it is harmless in every context. */
export interface ShellCommand {
  script: string;
  /** The variables that `script` refers to. */
  env: Record<string, string>;
  /** The same command with the values quoted in place, for people to read. */
  display: string;
}

const HARMLESS = /^[\w@%+:,./-]+$/;

/** Another shell will read what stands in these quotes, and split it again. */
const QUOTED_SHELL_CODE = /(?:--execute[= ]|\s-c?x |sh -\w*c )(?:"[^"]*|'[^']*)$/;

function place(value: string, variable: string, tracker: QuoteTracker): [script: string, display: string] {
  switch (tracker.context) {
    case "bare":
    case "case":
    case "backtick":
      return [`"\${${variable}}"`, shellQuote(value)];
    case "double":
      return [`\${${variable}}`, value.replace(/["\\$`]/g, "\\$&")];
    case "heredoc":
      return [`\${${variable}}`, value.replace(/[\\$`]/g, "\\$&")];
    case "single":
      return [`'"\${${variable}}"'`, value.replaceAll("'", `'\\''`)];
    case "comment":
      return ["", ""];
    case "opened-heredoc":
      return [`\${${variable}}`, value];
  }
  throw new WtError(
    `The value ${JSON.stringify(value)} cannot stay text inside $((…)) or this quoted here-document`,
    "Use only numbers in arithmetic, and end a here-document with a plain word such as EOF.",
  );
}

/** Even harmless characters can end a here-document, lengthen a variable's name, or name a file descriptor. */
function canInline(value: string, tracker: QuoteTracker, before: string, after: Piece | undefined): boolean {
  if (!HARMLESS.test(value) || tracker.inHeredocText) return false;
  if (tracker.context === "arithmetic") return true;
  const redirects = after !== undefined && "text" in after && /^\d*[<>]/.test(after.text);
  return !redirects && !/(\$\w+|~)$/.test(before.slice(-200));
}

/** Assembles rendered pieces so that each value reaches the command exactly, whatever quotes it stands in. */
export function toShellCommand(pieces: readonly Piece[]): ShellCommand {
  const command: ShellCommand = { script: "", env: {}, display: "" };
  const tracker = new QuoteTracker(pieces.some((piece) => "value" in piece));
  let variables = 0;
  const append = (script: string, display: string = script): void => {
    command.script += script;
    command.display += display;
  };
  for (const [position, piece] of pieces.entries()) {
    const next = pieces[position + 1];
    if ("text" in piece) {
      append(tracker.read(piece.text, next !== undefined), piece.text);
      continue;
    }
    const staysWords = Array.isArray(piece.value) && /^(double|single)$/.test(tracker.context) &&
      QUOTED_SHELL_CODE.test(command.script.slice(-200));
    for (const [index, value] of [piece.value].flat().map((word) => staysWords ? shellQuote(word) : word).entries()) {
      if (value.includes("\0")) throw new WtError("A command cannot take a value with a NUL character", "Remove it.");
      if (index > 0) append(" ");
      if (canInline(value, tracker, command.script, next)) append(value);
      else {
        const variable = `WT_VALUE_${++variables}`;
        command.env[variable] = value;
        append(...place(value, variable, tracker));
      }
      tracker.passValue();
    }
  }
  return command;
}

/** The command as one self-contained script, for a shell that wt does not start itself. */
export function standalone({ script, env }: ShellCommand): string {
  return [...Object.entries(env).map(([name, value]) => `${name}=${shellQuote(value)}`), script].join("\n");
}
