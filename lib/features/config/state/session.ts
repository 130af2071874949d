import type { Context } from "../../../cli/context.ts";
import type { Session } from "../../../config/session.ts";

/** For commands that change state. None of them reads a setting, so Worktrunk lets them go on past a broken file. */
export async function changeableState(context: Context): Promise<Session> {
  const { config } = await context.session();
  return config.follows("state") ? context.readOnlySession() : context.validSession();
}
