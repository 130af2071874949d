import type { Session } from "../../../../config/session.ts";
import type { Host } from "../../../../system/host.ts";
import type { Env } from "../../../../system/process.ts";
import type { Fields } from "../signals.ts";

/** One call of a Claude Code hook. */
export interface HookEvent {
  fields: Fields;
  env: Env;
  host: Host;
  openSession(cwd: string): Promise<Session>;
}
