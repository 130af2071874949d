// Asks the forge about each branch of one list.
import type { Session } from "../config/session.ts";
import { parseRemoteUrl } from "../git/remotes.ts";
import { lazy, limiter } from "../system/async.ts";
import { expectedFailure, type WtError } from "../system/errors.ts";
import { ForgeUnreachable, ToolUnavailable, TooSlow } from "./call.ts";
import type { ForgeEntry, Publication } from "./ci_cache.ts";
import type { CiFinding, CiQuestion } from "./client.ts";
import { connect } from "./connect.ts";
import { type Forge, onAzure } from "./identify.ts";
import { isKnown, isSameRepository, locateForge, unsupportedForge } from "./locate.ts";

type Outcome = Pick<ForgeEntry, "finding" | "unavailable" | "repo" | "own">;

const CONCURRENT_QUESTIONS = 8;

/** `undefined` for a branch that is pushed to another host. */
function questionOf(forge: Forge, remotes: Forge[], publication: Publication): CiQuestion | undefined {
  const { remote, name: branch, number, sha } = publication;
  const [target, base] = [remote, forge.remote].map((name) => remotes.find((other) => other.remote === name));
  if (!number && target && base && target.host !== base.host) return undefined;
  const address = target ?? parseRemoteUrl(remote);
  if (!number && !address) return undefined;
  const place: CiQuestion["source"] = address && !target && forge.project ? onAzure({ ...forge, ...address }) : address;
  const source = place && { owner: place.owner, project: place.project, name: place.name };
  const own = !number && isSameRepository(forge, { ...forge, ...source });
  return { number, branch, own, source, sha };
}

async function askerFor(session: Session): Promise<(publication: Publication) => Promise<Outcome>> {
  const { forge, remotes } = await locateForge(session);
  if (!forge) return () => Promise.resolve({ finding: {} });
  if (!isKnown(forge)) throw unsupportedForge(forge);
  const { client, connection } = await connect(session, forge);
  const ask = client.ciAsker(connection);
  const { remote: _, ...repo } = forge;
  return async (publication): Promise<Outcome> => {
    const question = questionOf(forge, remotes, publication);
    const finding: CiFinding = question ? await ask(question) : {};
    return { finding, repo, own: question?.own };
  };
}

/** Each cause of failure is one message. Once the rest would fail too, or take as long, it asks no more. */
export function forgeAsker(session: Session): (publication: Publication) => Promise<Outcome> {
  const [asker, inTurn, told] = [lazy(() => askerFor(session)), limiter(CONCURRENT_QUESTIONS), new Set<string>()];
  let final: WtError | undefined;
  const tell = (kind: "info" | "warning", cause: string, hint?: string): void => {
    // Causes that differ only in the address that was asked are one.
    const gist = cause.replace(/https?:\/\/\S+/g, "");
    if (!told.has(gist)) session.host.report({ kind, message: `No CI status: ${cause}`, hint });
    told.add(gist);
  };
  return (publication) =>
    inTurn(async (): Promise<Outcome> => {
      try {
        if (final) throw final;
        const outcome = await (await asker())(publication);
        if (outcome.finding?.failure) tell("warning", outcome.finding.failure);
        return outcome;
      } catch (error) {
        const { message, hint } = expectedFailure(error);
        const unavailable = error instanceof ToolUnavailable;
        if (unavailable || error instanceof TooSlow || error instanceof ForgeUnreachable) final = error;
        tell(unavailable ? "info" : "warning", message, hint);
        return { unavailable };
      }
    });
}
