import type { Context, Input } from "../../../cli/command.ts";
import type { Message } from "../../../terminal/messages.ts";
import { paint, type Style } from "../../../terminal/style.ts";
import type { SHELL_SHOW_THEME } from "./spec.ts";

const SAMPLES: readonly Message[] = [
  { kind: "success", message: "Success: something was done" },
  { kind: "info", message: "Info: something to know", hint: "Hint: what to do next" },
  { kind: "warning", message: "Warning: the command goes on" },
  { kind: "error", message: "Error: the command stops\nFurther lines are indented" },
  { kind: "trace", message: "Trace: a program that wt starts, shown with -v" },
];

const STYLES: readonly Style[] = ["red", "green", "yellow", "blue", "magenta", "cyan", "bold", "dim", "inverse"];

/** On stderr, like the messages that it stands for. */
export function showTheme({ flags }: Input<typeof SHELL_SHOW_THEME>, context: Context): void {
  if (flags.format === "json") return context.printJson({ messages: SAMPLES, styles: STYLES });
  const { stderr, messages } = context;
  // A real progress line would be erased by the next message.
  stderr.styledLine(`${paint("◎", "cyan", stderr.color)} Progress: something is under way…`);
  for (const sample of SAMPLES) messages.show(sample);
  stderr.styledLine(`${paint("?", "cyan", stderr.color)} Prompt: a question [y/N]`);
  stderr.styledLine(`\n${STYLES.map((style) => paint(style, style, stderr.color)).join(" ")}`);
}
