import type { Session } from "../../../config/session.ts";
import type { Host } from "../../../system/host.ts";
import type { Env } from "../../../system/process.ts";

/** One call of a Claude Code hook. */
export interface HookEvent {
  /** A text field of the event's JSON. It throws if there is none. */
  field(name: string): string;
  /** For a tool's events, what the tool was called with. */
  toolInput: Record<string, unknown>;
  env: Env;
  host: Host;
  openSession(cwd: string): Promise<Session>;
}
