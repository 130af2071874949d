import { type Footprints, readFootprints } from "../../git/footprints.ts";
import { readMergeBases } from "../../git/merge_bases.ts";
import type { Repo } from "../../git/repository.ts";
import type { ScratchStore } from "../../git/scratch.ts";
import { FactCache } from "../../status/cache.ts";
import { allFinished, type Limiter } from "../../system/async.ts";
import { checksum, ignoringSystemErrors } from "../../system/checked_file.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { readText } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import type { Side } from "./sides.ts";
import { commitsOf, judge, type Trial, type Verdict } from "./verdict.ts";

export interface Pair {
  a: Side;
  b: Side;
}

export type Outcome = Verdict | WtError;

/** What one check works with. */
export interface Tools {
  repo: Repo;
  scratch: ScratchStore;
  inTurn: Limiter;
}

/** How many pairs wait for their turn at once. Two hundred worktrees make twenty thousand. */
const BATCH = 200;

/** The same content may be stored or merged in another way under other settings. */
function settingsStamp({ config, path }: Repo): number {
  const keys = config.keys().filter((key) => /^(core|diff|filter|merge)\./.test(key));
  const attributes = ignoringSystemErrors(() => readText(join(path, ".gitattributes")));
  return checksum(JSON.stringify([keys.map((key) => [key, config.get(key)]), attributes]));
}

async function judgeTrials({ repo, scratch, inTurn }: Tools, trials: Trial[]): Promise<Outcome[]> {
  const read = (some: Trial[]): Promise<Footprints> =>
    readFootprints(repo.git.withEnv(scratch.env()), some.flatMap(commitsOf));
  // One damaged commit fails the call for all, so then each pair asks for itself.
  const together = await read(trials).catch((error) => void expectedFailure(error));
  const outcomes: Outcome[] = [];
  for (let start = 0; start < trials.length; start += BATCH) {
    repo.host.report({ kind: "progress", message: `Checking pair ${start + 1} of ${trials.length}` });
    const batch = trials.slice(start, start + BATCH).map((trial) =>
      inTurn(async () => judge(scratch, trial, together ?? await read([trial]))).catch(expectedFailure)
    );
    outcomes.push(...await allFinished(batch));
  }
  return outcomes;
}

/** `settled` is false if a worktree changed while it was being read. */
async function judgeAfresh(tools: Tools, pairs: Pair[]): Promise<{ outcomes: Map<Pair, Outcome>; settled: boolean }> {
  const sides = [...new Set(pairs.flatMap(({ a, b }) => [a, b]))];
  const basesOf = await readMergeBases(tools.repo.git, sides.map(({ head }) => head));
  const captures = await allFinished(sides.map((side) => tools.inTurn(side.capture).catch(expectedFailure)));
  const captured = new Map(sides.map((side, index) => [side, captures[index]]));
  const outcomes = new Map<Pair, Outcome>();
  const trials: (Trial & { pair: Pair })[] = [];
  for (const pair of pairs) {
    const [ours, theirs] = [captured.get(pair.a), captured.get(pair.b)];
    if (ours instanceof WtError) outcomes.set(pair, ours);
    else if (theirs instanceof WtError) outcomes.set(pair, theirs);
    else if (ours && theirs) {
      trials.push({ pair, ours: ours.commit, theirs: theirs.commit, bases: basesOf(pair.a.head, pair.b.head) });
    }
  }
  const judged = await judgeTrials(tools, trials);
  trials.forEach(({ pair }, index) => outcomes.set(pair, judged[index] as Outcome));
  return { outcomes, settled: captures.every((capture) => capture instanceof WtError || capture.settled) };
}

/** Judges each pair, in order. Git is asked only about those whose content is new, and a failure stays with its pair. */
export async function judgePairs(tools: Tools, pairs: Pair[]): Promise<(Pair & { outcome: Outcome })[]> {
  const cache = await FactCache.open(tools.repo, "conflicts");
  const stamp = settingsStamp(tools.repo);
  const keyOf = ({ a, b }: Pair): string => `${stamp} ${a.id} ${b.id}`;
  const { outcomes, settled } = await judgeAfresh(tools, pairs.filter((pair) => !cache.knows(keyOf(pair))));
  const judged: (Pair & { outcome: Outcome })[] = [];
  for (const pair of pairs) {
    const fresh = outcomes.get(pair) as Outcome;
    const outcome = fresh instanceof WtError ? fresh : await cache.remember(keyOf(pair), () => Promise.resolve(fresh));
    judged.push({ ...pair, outcome });
  }
  if (settled) cache.save();
  return judged;
}
