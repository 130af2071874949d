// A branch's CI status, from `ci.command` or the forge. What asks them is loaded only when it is needed.
import { openSession, type Session } from "../config/session.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { lazy, limiter } from "../system/async.ts";
import { startInBackground } from "../system/background.ts";
import { expectedFailure } from "../system/errors.ts";
import { type ForgeEntry, isFresh, readCiCache, updateCiCache } from "./ci_cache.ts";
import { ciFromForge, type CiSubject } from "./ci_match.ts";
import type { CiStatus } from "./ci_states.ts";
import { reportUnapprovedHostname } from "./hostname.ts";
import { identifyForge, isSupported } from "./identify.ts";

/** `undefined` where there is nothing to tell, and `null` where it could not be found out. */
export type CiAnswer = CiStatus | null | undefined;

export interface CiJob {
  cwd: string;
  file?: string;
  overrides?: readonly string[];
  yes?: boolean;
  subject: CiSubject;
}

const CONCURRENT_COMMANDS = 6;

async function commandTemplate(session: Session): Promise<string | undefined> {
  const approved = session.config.projectValue("ci.command") &&
    await (await import("../hooks/gate.ts")).approvedValue(session, "ci.command");
  return approved || session.config.get("ci.command");
}

async function forgeEntry(session: Session): Promise<Pick<ForgeEntry, "answer" | "unavailable">> {
  const [{ askForge }, { ToolUnavailable }] = await Promise.all([import("./requests.ts"), import("./call.ts")]);
  try {
    const answer = await askForge(session);
    const { runsFailure } = answer;
    if (runsFailure) session.host.report({ kind: "warning", message: `No CI status for branches: ${runsFailure}` });
    return { answer };
  } catch (error) {
    const { message, hint } = expectedFailure(error);
    const unavailable = error instanceof ToolUnavailable;
    session.host.report({ kind: unavailable ? "info" : "warning", message: `No CI status: ${message}`, hint });
    return { unavailable };
  }
}

/** Looks up the subjects that it is given. The forge is asked once for all of them, and a failure is one message. */
export async function ciReader(session: Session): Promise<(subject: CiSubject) => Promise<CiAnswer>> {
  const { repo, config, host } = session;
  const template = await commandTemplate(session);
  if (config.projectValue("ci.command") && config.projectValue("ci.command") !== template) {
    const hint = "Read and allow it with `wt config approvals add`.";
    host.report({ kind: "info", message: "The project's ci.command is not approved, so it is not used", hint });
  }
  if (template) {
    const ask = (await import("./ci_command.ts")).commandAsker(session, template);
    const inTurn = limiter(CONCURRENT_COMMANDS);
    return (subject): Promise<CiAnswer> => inTurn(() => ask(subject));
  }
  await reportUnapprovedHostname(session);
  const forge = await identifyForge(session);
  const entry = lazy(() => forgeEntry(session));
  return async (subject): Promise<CiAnswer> =>
    forge && ciFromForge(repo, await repo.refs(), forge, await entry(), subject);
}

/** Of all the prompts that find the cache old, only the first starts a job. */
function refreshLater({ repo, config, host }: Session, subject: CiSubject, branch?: string): void {
  const claimed = updateCiCache(
    repo,
    ({ refreshes }) =>
      refreshes.some((refresh) => refresh.branch === branch)
        ? undefined
        : { refreshes: [...refreshes, { at: Date.now(), branch }] },
  );
  const { cwd, file, overrides } = config.inputs;
  const job: CiJob = { cwd, file, overrides, yes: host.yes, subject };
  if (claimed) startInBackground("ci", job, repo.path, repo.env);
}

/** What the cache knows, at once. If that is old, a background job renews it. */
export async function cachedCi(session: Session, subject: CiSubject): Promise<CiAnswer> {
  const { repo } = session;
  const template = await commandTemplate(session);
  if (template) {
    const entry = readCiCache(repo).commands.find((old) => old.branch === subject.branch && old.template === template);
    const stale = entry?.head !== subject.head;
    if (stale || !isFresh(entry)) refreshLater(session, subject, subject.branch);
    return entry ? { ...entry.ci, stale } : null;
  }
  const forge = await identifyForge(session);
  if (!forge || !isSupported(forge.provider)) return undefined;
  const stored = readCiCache(repo).forge;
  const entry = stored?.url === forge.url ? stored : undefined;
  if (!isFresh(entry)) refreshLater(session, subject);
  return entry ? ciFromForge(repo, await repo.refs(), forge, entry, subject) : null;
}

export async function runCiJob({ subject, yes, ...inputs }: CiJob): Promise<void> {
  const host = { yes, report(): void {}, showPath: (path: string): string => path };
  const session = await openSession({ ...inputs, env: Deno.env.toObject() }, host);
  await findDefaultBranch(session.repo, { offline: true });
  await (await ciReader(session))(subject);
}
