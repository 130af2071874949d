// A branch's CI status, from `ci.command` or the forge. What asks them is loaded only when it is needed.
import { openSession, type Session } from "../config/session.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { remoteAddress, remoteNames } from "../git/remotes.ts";
import { lazy, limiter } from "../system/async.ts";
import { startInBackground } from "../system/background.ts";
import { checksum } from "../system/checked_file.ts";
import { ownEnvironment } from "../system/environment.ts";
import { type ForgeEntry, isFresh, type Publication, readCiCache, updateCiCache } from "./ci_cache.ts";
import { ciFromForge, type CiSubject, publicationOf } from "./ci_match.ts";
import type { CiStatus } from "./ci_states.ts";
import { approvedHostname, reportUnapprovedHostname } from "./hostname.ts";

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

/** Tells when another repository would be asked, without finding out which. `undefined` if there is none. */
export async function forgeSetup(session: Session): Promise<string | undefined> {
  const { repo: { config, env } } = session;
  if (!remoteNames(config).some((remote) => remoteAddress(config, remote))) return undefined;
  const keys = config.keys().filter((key) => /^remote\..*(\.url|-resolved)$|^url\.|^checkout\.defaultremote/.test(key));
  const settings = [
    await approvedHostname(session),
    session.config.get("forge.platform"),
    env.GH_REPO,
    env.GITLAB_REPO,
  ];
  return `${checksum(JSON.stringify([keys.map((key) => [key, config.all(key)]), settings]))}`;
}

/** The entry about the same branch in the same place, perhaps at an older commit. */
function entryFor(entries: ForgeEntry[], setup: string, { remote, name, number }: Publication): ForgeEntry | undefined {
  return entries.findLast(({ setup: was, publication: old }) =>
    was === setup && old.remote === remote && old.name === name && old.number === number
  );
}

async function forgeReader(session: Session): Promise<(subject: CiSubject) => Promise<CiAnswer>> {
  const { repo } = session;
  const [setup, { forge: entries }] = [await forgeSetup(session), readCiCache(repo)];
  const asker = lazy(async () => (await import("./ci_forge.ts")).forgeAsker(session));
  return async (subject): Promise<CiAnswer> => {
    const { branch, head } = subject;
    const publication = publicationOf(repo, await repo.refs(), subject);
    if (!setup || !publication) return undefined;
    const cached = entryFor(entries, setup, publication);
    // A failure is kept for the statusline, and is asked again here.
    const holds = cached?.finding && !cached.finding.failure && cached.publication.sha === publication.sha;
    if (holds && isFresh(cached)) return ciFromForge(cached, head);
    const entry = { ...await (await asker())(publication), at: Date.now(), branch, setup, publication };
    updateCiCache(repo, ({ forge }) => ({ forge: [...forge.filter((old) => old.branch !== branch), entry] }));
    return ciFromForge(entry, head);
  };
}

/** Looks up the subjects that it is given. Each cause of failure is one message. */
export async function ciReader(session: Session): Promise<(subject: CiSubject) => Promise<CiAnswer>> {
  const { config, host } = session;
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
  return await forgeReader(session);
}

/** Of all the prompts that find the cache old, only the first starts a job. */
function refreshLater({ repo, config, host }: Session, subject: CiSubject): void {
  const { branch } = subject;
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
    if (stale || !isFresh(entry)) refreshLater(session, subject);
    return entry ? { ...entry.ci, stale } : null;
  }
  const [setup, publication] = [await forgeSetup(session), publicationOf(repo, await repo.refs(), subject)];
  if (!setup || !publication) return undefined;
  const entry = entryFor(readCiCache(repo).forge, setup, publication);
  if (!isFresh(entry) || entry?.publication.sha !== publication.sha) refreshLater(session, subject);
  return entry ? ciFromForge(entry, subject.head) : null;
}

export async function runCiJob({ subject, yes, ...inputs }: CiJob): Promise<void> {
  const host = { yes, report(): void {}, showPath: (path: string): string => path };
  const session = await openSession({ ...inputs, env: ownEnvironment() }, host);
  await findDefaultBranch(session.repo, { offline: true });
  await (await ciReader(session))(subject);
}
