import { agentName, agentsEverywhere, allAgents } from "../../agents/find.ts";
import type { Context, Input } from "../../cli/command.ts";
import { fromBytes } from "../../system/bytes.ts";
import { isSystemError, UsageError, WtError } from "../../system/errors.ts";
import { resolve } from "../../system/path.ts";
import { list } from "./list.ts";
import { agentsNamed } from "./named.ts";
import type { AGENT_ATTACH, AGENT_READ, AGENT_SEND, AGENT_START, AGENT_STOP, AGENT_WAIT } from "./spec.ts";
import { describeState } from "./view.ts";

function wholeNumber(flag: string, written: string | undefined): number | undefined {
  if (written === undefined || /^\d+$/.test(written)) return written === undefined ? undefined : Number(written);
  throw new UsageError(`${flag} cannot be ${JSON.stringify(written)}`, "Give a whole number.");
}

async function seconds(written: string): Promise<number> {
  if (/^\d*\.?\d+$/.test(written)) return Number(written);
  const milliseconds = (await import("../step/prune/duration.ts")).parseDuration(written);
  if (milliseconds !== undefined) return milliseconds / 1000;
  throw new UsageError(
    `--timeout cannot be ${JSON.stringify(written)}`,
    "Give seconds, or a time such as 90s, 10m or 1h.",
  );
}

/** `-` is stdin. */
async function textOf(file: string, context: Context): Promise<string> {
  if (file === "-") return fromBytes(await new Response(Deno.stdin.readable).bytes());
  try {
    return fromBytes(await Deno.readFile(resolve((await context.inputs()).cwd, file)));
  } catch (error) {
    if (!isSystemError(error)) throw error;
    throw new WtError(
      `Cannot read ${file}: ${error.message.replace(/ \(os error.*/s, "")}`,
      "Name a file, or - for stdin.",
    );
  }
}

async function start({ args, flags }: Input<typeof AGENT_START>, context: Context): Promise<number | void> {
  const count = wholeNumber("-n", flags.count);
  const prompt = flags.promptFile === undefined ? flags.prompt : await textOf(flags.promptFile, context);
  const [session, { startAgents }] = await Promise.all([context.changingSession(), import("./start.ts")]);
  const agents = await startAgents(session, args, { ...flags, count, prompt });
  if (flags.format === "json") context.printJson(agents);
  const first = flags.attach && (await allAgents(session)).find(({ agent }) => agent.id === agents[0]?.id);
  if (first) return await (await import("./attach.ts")).attach(first, context.env);
}

async function attach({ args: [name], flags }: Input<typeof AGENT_ATTACH>, context: Context): Promise<number> {
  const { attach, firstInLine } = await import("./attach.ts");
  const found = name !== undefined ? (await agentsNamed(await context.readOnlySession(), name))[0] : firstInLine(
    await (flags.global ? agentsEverywhere(context, context.env) : allAgents(await context.readOnlySession())),
  );
  const code = await attach(found, context.env);
  if (flags.format === "json") context.printJson(found.agent);
  return code;
}

async function send({ args: [name = "", ...words], flags }: Input<typeof AGENT_SEND>, context: Context): Promise<void> {
  const text = words.join(" ") === "-" ? await textOf("-", context) : words.join(" ");
  const agent = await (await import("./send.ts")).sendToAgent(await context.readOnlySession(), name, text);
  if (flags.format === "json") context.printJson(agent);
}

async function read({ args: [name = ""], flags }: Input<typeof AGENT_READ>, context: Context): Promise<void> {
  const lines = wholeNumber("--lines", flags.lines);
  const result = await (await import("./read.ts")).readAgent(await context.readOnlySession(), name, lines);
  if (flags.format === "json") context.printJson(result);
  else context.print(result.screen);
}

async function wait({ args, flags }: Input<typeof AGENT_WAIT>, context: Context): Promise<void> {
  const options = { any: flags.any, timeout: flags.timeout === undefined ? undefined : await seconds(flags.timeout) };
  const agents = await (await import("./wait.ts")).waitForAgents(await context.readOnlySession(), args, options);
  if (flags.format === "json") return context.printJson(agents);
  if (agents.length === 0) context.report({ kind: "info", message: "There is no agent to wait for" });
  for (const agent of agents) context.print(`${agentName({ agent })}: ${describeState(agent)}`);
}

async function stop({ args: [name = ""], flags }: Input<typeof AGENT_STOP>, context: Context): Promise<void> {
  const agents = await (await import("./stop.ts")).stopAgents(await context.readOnlySession(), name);
  if (flags.format === "json") context.printJson(agents);
}

export const run = { start, list, attach, send, read, wait, stop };
