import { type Env, runBounded } from "../../../system/process.ts";
import { findProgram } from "../../../system/programs.ts";
import type { Stream } from "../../../terminal/stream.ts";

const PATIENCE_MS = 2000;

/** Asks the terminal, which also works over ssh. The one that macOS comes with ignores that, so pbcopy is told too. */
export async function copyToClipboard(text: string, terminal: Stream, cwd: string, env: Env): Promise<void> {
  terminal.write(`\x1b]52;c;${btoa(String.fromCharCode(...new TextEncoder().encode(text)))}\x07`);
  const pbcopy = findProgram("pbcopy", env);
  if (pbcopy) await runBounded(pbcopy, [], { cwd, env, input: text, timeoutMs: PATIENCE_MS });
}
