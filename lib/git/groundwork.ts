// What comparing a commit with a target begins with, asked for many commits at once.
import { type Limiter, limiter } from "../system/async.ts";
import { expectedFailure } from "../system/errors.ts";
import { changesSince, type parseNumstat } from "./diff.ts";
import { type Divergence, divergences } from "./divergences.ts";
import type { Git } from "./git.ts";
import type { ScratchStore, TrialMerge } from "./scratch.ts";

/** What is absent has to be asked for by itself. */
export interface Groundwork {
  divergence?: Divergence;
  /** A commit that all of the batch lead to. */
  oldest?: string;
  changes?: ReturnType<typeof parseNumstat>;
  merge?: TrialMerge;
}

/** Few enough for one command line, and for rows to keep arriving. */
const BATCH = 500;

async function askTogether(
  git: Git,
  scratch: ScratchStore,
  target: string,
  tips: string[],
): Promise<Map<string, Groundwork>> {
  const { byTip: walks, oldest } = await divergences(git, target, tips);
  const ahead = [...walks].filter(([, { ahead }]) => ahead > 0);
  const [changes, merges] = await Promise.all([
    changesSince(git, new Map(ahead.map(([tip, { base = "" }]) => [tip, base]))),
    scratch.trialMerges(target, ahead.filter(([, { behind }]) => behind > 0).map(([tip]) => tip)),
  ]);
  return new Map(
    [...walks].map((
      [tip, divergence],
    ) => [tip, { divergence, oldest, changes: changes.get(tip), merge: merges.get(tip) }]),
  );
}

/** One damaged commit fails its batch. Each is then asked for alone, so that the failure stays with the one. */
export function layGroundwork(
  git: Git,
  scratch: ScratchStore,
  target: string,
  tips: readonly string[],
): Map<string, Promise<Groundwork>> {
  const inTurn: Limiter = limiter(navigator.hardwareConcurrency);
  const work = new Map<string, Promise<Groundwork>>();
  for (let first = 0; first < tips.length; first += BATCH) {
    const batch = tips.slice(first, first + BATCH);
    const answers = inTurn(() => askTogether(git, scratch, target, batch)).catch((error) =>
      void expectedFailure(error)
    );
    for (const tip of batch) work.set(tip, answers.then((found) => found?.get(tip) ?? {}));
  }
  // An interruption is thrown to whoever asks.
  for (const answer of work.values()) answer.catch(() => {});
  return work;
}
