import { fieldOf, textOf } from "../../../forge/ci_states.ts";
import type { Env } from "../../../system/process.ts";
import { parseJson, singleLine } from "../../../system/text.ts";
import { type Pace, paceOf } from "./pace.ts";

/** What Claude Code says about its session. */
export interface ClaudeSession {
  directory: string;
  model: string;
  /** How full the context is, in percent. */
  used?: number;
  pace?: Pace;
}

function readStdin(): string {
  if (Deno.stdin.isTerminal()) return "";
  const [decoder, buffer] = [new TextDecoder(), new Uint8Array(16384)];
  let text = "";
  for (let length = Deno.stdin.readSync(buffer); length; length = Deno.stdin.readSync(buffer)) {
    text += decoder.decode(buffer.subarray(0, length), { stream: true });
  }
  return text;
}

export function readClaudeSession(env: Env): ClaudeSession {
  const given = parseJson(readStdin());
  const used = fieldOf(fieldOf(given, "context_window"), "used_percentage");
  return {
    directory: textOf(fieldOf(fieldOf(given, "workspace"), "current_dir") ?? fieldOf(given, "cwd")),
    model: singleLine(textOf(fieldOf(fieldOf(given, "model"), "display_name"))),
    used: typeof used === "number" ? used : undefined,
    pace: paceOf(fieldOf(given, "rate_limits"), Date.now() / 1000, env),
  };
}
