import { CONCURRENT_REPOSITORIES } from "../config/everywhere.ts";
import type { Session } from "../config/session.ts";
import { allFinished, limiter } from "../system/async.ts";
import { expectedFailure } from "../system/errors.ts";
import { type CollectOptions, collectRows } from "./collect.ts";
import type { Row } from "./row.ts";

/** One repository's part of a list. */
export interface Listing {
  session: Session;
  rows: Row[];
}

export function rowsOf(listings: readonly Listing[]): Row[] {
  return listings.flatMap(({ rows }) => rows);
}

/** `collectRows` for several repositories. Among all repositories, one that fails is left out with a warning. */
export async function collectListings(
  sessions: readonly Session[],
  optionsFor: (session: Session) => CollectOptions,
  onUpdate?: (listings: Listing[]) => void,
): Promise<Listing[]> {
  const listings = sessions.map((session): Listing => ({ session, rows: [] }));
  const inTurn = limiter(CONCURRENT_REPOSITORIES);
  await allFinished(listings.map((listing) =>
    inTurn(async () => {
      const { session } = listing;
      const update = (rows: Row[]): void => {
        listing.rows = rows;
        onUpdate?.(listings);
      };
      listing.rows = await collectRows(session, { ...optionsFor(session), onUpdate: onUpdate && update }).catch(
        (error) => {
          if (session.name === undefined) throw error;
          const { message, hint } = expectedFailure(error);
          session.host.report({ kind: "warning", message: `Left out ${session.name}: ${message}`, hint });
          return [];
        },
      );
    })
  ));
  return listings;
}
