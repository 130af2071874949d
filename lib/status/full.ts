// The facts that only `--full` asks for, since they use the network.
import type { Session } from "../config/session.ts";
import { ciReader } from "../forge/ci.ts";
import { allFinished, type Limiter, limiter } from "../system/async.ts";
import { FactCache } from "./cache.ts";
import { ciSubjectOf, type Fact, type Row } from "./row.ts";

const CONCURRENT_SUMMARIES = 4;

/** Reads one fact for every row. */
export type Gather = (fact: Fact, read: (row: Row) => Promise<void>, schedule?: Limiter) => Promise<void>[];

async function gatherCi(session: Session, gather: Gather): Promise<void> {
  const reader = ciReader(session);
  await allFinished(gather("ci", async (row) => {
    const [read, subject] = [await reader, ciSubjectOf(row)];
    row.ci = subject && await read(subject);
  }, (task) => task()));
}

async function gatherSummaries(session: Session, gather: Gather, localFacts: Promise<unknown>): Promise<void> {
  const command = session.config.get("commit.generation.command");
  if (!command) {
    const hint = "Set commit.generation.command in your config.";
    return session.host.report({ kind: "info", message: "list.summary needs an LLM command", hint });
  }
  const [{ summaryReader }, cache] = await Promise.all([
    import("./summaries.ts"),
    FactCache.open(session.repo, "summaries"),
    localFacts,
  ]);
  await allFinished(gather("summary", summaryReader(session, command, cache), limiter(CONCURRENT_SUMMARIES)));
}

export async function gatherFull(
  session: Session,
  wanted: { ci: boolean; summary: boolean },
  gather: Gather,
  localFacts: Promise<unknown>,
): Promise<void> {
  const lacksCommand = session.config.get("list.summary") && !session.config.get("commit.generation.command");
  await allFinished([
    wanted.ci && gatherCi(session, gather),
    (wanted.summary || lacksCommand) && gatherSummaries(session, gather, localFacts),
  ]);
}
