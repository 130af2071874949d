import type { Session } from "../config/session.ts";
import { sleep } from "../system/async.ts";
import { toBytes } from "../system/bytes.ts";
import { WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import { command } from "../system/text.ts";
import type { Agent, FoundAgent } from "./agents.ts";
import { agentName, hasEnded, isLive, lookAgain, notInTmux } from "./find.ts";
import { type Pane, paneOf, screenOf } from "./panes.ts";
import { PROGRAMS, showsQuestion } from "./programs.ts";
import { amendRecord, lockAgents, taskOf } from "./records.ts";
import { ensureSubmitted, hasKeyboard, readsKeys, typeMessage } from "./typing.ts";

/** How long after its start a built-in program may still be loading, and about to ask whether to trust the folder. */
const LOADING_MS = 10_000;
const PAUSE_MS = 100;

async function awaitLoading(found: FoundAgent, pane: Pane, env: Env): Promise<void> {
  const { program, began, runner } = found.record;
  while (runner && PROGRAMS.has(program) && Date.now() - began < LOADING_MS) {
    const [{ agent, record } = found] = await lookAgain([found], env);
    if (agent.state === "done" || agent.question || (record.heard && record.unread?.kind !== "prompt")) return;
    if (!record.unread && Date.now() - began > LOADING_MS / 2 && await readsKeys(pane, env)) return;
    await sleep(PAUSE_MS);
  }
}

/** Returns the agent as it is now. */
async function requireListening(earlier: FoundAgent, pane: Pane, env: Env): Promise<FoundAgent> {
  const [found = earlier] = await lookAgain([earlier], env);
  const { agent, record } = found;
  const name = agentName(found);
  const go = command`wt agent attach ${name}`;
  if (!isLive(found)) throw hasEnded(found);
  if (agent.question || showsQuestion(agent.program, await screenOf(pane) ?? "")) {
    throw new WtError(
      `The agent of ${name} is asking a question, which a message must not answer`,
      `Answer it with ${go}.`,
    );
  }
  if (await hasKeyboard(record, pane, env)) return found;
  throw new WtError(
    `The agent of ${name} is not reading its window, so a shell could get the text`,
    `Look with ${go}.`,
  );
}

/** A terminal that gathers whole lines drops the rest of a longer one. */
const LONGEST_LINE = Deno.build.os === "linux" ? 4095 : 1023;

async function assertLinesFit(found: FoundAgent, pane: Pane, message: string, env: Env): Promise<void> {
  if (message.split("\n").every((line) => toBytes(line).length <= LONGEST_LINE) || await readsKeys(pane, env)) return;
  throw new WtError(
    `The agent of ${agentName(found)} reads whole lines, and its terminal would cut one of over ${LONGEST_LINE} bytes`,
    "Break the line, or put the text in a file and send that file's name.",
  );
}

async function requirePane(found: FoundAgent, env: Env): Promise<Pane> {
  if (!isLive(found)) throw hasEnded(found);
  const pane = await paneOf(found.record, env);
  if (!pane) throw notInTmux(found);
  return pane;
}

/** Fails as `sendMessage` would now. */
export async function probeAgent({ repo: { env } }: Session, found: FoundAgent): Promise<Agent> {
  return (await requireListening(found, await requirePane(found, env), env)).agent;
}

/** Types a message as one paste, and submits it. */
export async function sendMessage(
  { repo: { env }, host }: Session,
  found: FoundAgent,
  message: string,
): Promise<Agent> {
  const pane = await requirePane(found, env);
  await awaitLoading(found, pane, env);
  await assertLinesFit(found, pane, message, env);
  // Two messages at once would run into each other.
  using _turn = await lockAgents(env, "send", host.signal);
  await requireListening(found, pane, env);
  await typeMessage(pane, found.agent.program, message, async () => {
    const kind = (await requireListening(found, pane, env)).agent.state === "working" ? "queued" : "message";
    await amendRecord(
      env,
      found.agent.id,
      ({ task }) => ({ unread: { kind, at: Date.now() }, task: task ?? taskOf(message) }),
    );
  });
  await ensureSubmitted(found.record, pane, message, env);
  host.report({ kind: "success", message: `Sent the message to ${found.agent.program} on ${agentName(found)}` });
  return (await lookAgain([found], env))[0]?.agent ?? found.agent;
}
