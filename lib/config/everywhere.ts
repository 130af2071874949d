// A session for each repository in the register.
import { withoutRepositoryVariables } from "../git/git.ts";
import { Repo } from "../git/repository.ts";
import { allFinished, limiter } from "../system/async.ts";
import { expectedFailure } from "../system/errors.ts";
import type { Host } from "../system/host.ts";
import { compareText } from "../system/text.ts";
import { type Registered, registeredRepositories, wayInto } from "./register.ts";
import { openSession, type Session, type SessionInputs } from "./session.ts";

/** Each starts several git processes. */
export const CONCURRENT_REPOSITORIES = 4;

/** Opens a repository that the user is not in. */
async function openFromAfar(entry: Registered, inputs: SessionInputs, host: Host): Promise<Session> {
  const repo = await Repo.open(wayInto(entry), withoutRepositoryVariables(inputs.env, inputs.cwd), host, true);
  return { ...await openSession(inputs, host, repo), current: undefined };
}

/** A repository goes by its folder, with as many of those above it as tell it from the others. */
function nameAmong(path: string, all: readonly string[]): string {
  const tail = (path: string, count: number): string =>
    path.replace(/\/\.(git|bare)$/, "").split("/").slice(-count).join("/");
  for (let count = 1; count < path.split("/").length; count++) {
    if (all.every((other) => other === path || tail(other, count) !== tail(path, count))) return tail(path, count);
  }
  return path;
}

/** The sessions that are `open`, then the other repositories by name. One that cannot be opened gets a warning. */
export async function withOtherRepositories(
  open: readonly Session[],
  inputs: SessionInputs,
  host: Host,
): Promise<Session[]> {
  const inTurn = limiter(CONCURRENT_REPOSITORIES);
  const missing = registeredRepositories(inputs.env)
    .filter(({ commonDir }) => !open.some(({ repo }) => repo.commonDir === commonDir));
  const opened = await allFinished(missing.map((entry) =>
    inTurn(() => openFromAfar(entry, inputs, host)).then(
      // Another repository may have taken its folder.
      (session) => session.repo.commonDir === entry.commonDir ? [session] : [],
      (error) => {
        const { message, hint } = expectedFailure(error);
        host.report({ kind: "warning", message: `Left out ${host.showPath(entry.path)}: ${message}`, hint });
        return [];
      },
    )
  ));
  const paths = [...open, ...opened.flat()].map(({ repo }) => repo.path);
  const named = (session: Session): Session & { name: string } => ({
    ...session,
    name: nameAmong(session.repo.path, paths),
  });
  return [...open.map(named), ...opened.flat().map(named).sort((a, b) => compareText(a.name, b.name))];
}
