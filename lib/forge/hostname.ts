// `forge.hostname` decides where the user's token is sent, so a project's value has to pass the gate.
import type { Session } from "../config/session.ts";
import { primaryRemote, remoteAddress } from "../git/remotes.ts";

const KEY = "forge.hostname";

/** The project's value, unless the same host would be used without it. */
function proposed({ repo, config }: Session): string | undefined {
  const value = config.projectValue(KEY);
  if (!value?.trim()) return undefined;
  return value === (config.get(KEY) ?? remoteAddress(repo.config, primaryRemote(repo.config))?.host)
    ? undefined
    : value;
}

/** For commands that never ask: the project's host once it is approved, else the user's own. */
export async function approvedHostname(session: Session): Promise<string | undefined> {
  const approved = proposed(session) && await (await import("../hooks/gate.ts")).approvedValue(session, KEY);
  return approved ?? session.config.get(KEY);
}

/** Asks about the project's host. With nobody to ask it throws. */
export async function askForHostname(session: Session): Promise<string | undefined> {
  const template = proposed(session);
  const allowed = template !== undefined &&
    await (await import("../hooks/gate.ts")).requireApproval(session, [{ phase: KEY, template }]);
  return allowed ? template : session.config.get(KEY);
}

/** Says so if the project's host is being passed over. */
export async function reportUnapprovedHostname(session: Session): Promise<void> {
  const value = proposed(session);
  if (value === undefined || value === await approvedHostname(session)) return;
  session.host.report({
    kind: "info",
    message: `The project's ${KEY} is not approved, so it is not used`,
    hint: "Read and allow it with `wt config approvals add`.",
  });
}
