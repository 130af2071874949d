// Every call to a forge's client program starts here.
import type { Session } from "../config/session.ts";
import { WtError } from "../system/errors.ts";
import { type Env, runBounded } from "../system/process.ts";
import { findProgram } from "../system/programs.ts";
import { command, isRecord, maskCredentials, parseJson, singleLine } from "../system/text.ts";
import type { Connection, ForgeClient, KnownForge, ToolResult } from "./client.ts";
import { PROVIDERS } from "./providers.ts";

const DEFAULT_TIMEOUT_MS = 15_000;
const LONGEST_REASON = 300;

/** The forge cannot be asked until the user has set something up. */
export class ToolUnavailable extends WtError {}

/** Further calls would fail too for now, as with a rate limit or without a network. */
export class ForgeUnreachable extends WtError {}

export class TooSlow extends WtError {}

export function lookupTimeout(env: Env): number {
  return Number(env.WORKTRUNK_FORGE_TIMEOUT_MS) || DEFAULT_TIMEOUT_MS;
}

export function garbledAnswer({ provider }: KnownForge): WtError {
  const { tool } = PROVIDERS[provider];
  return new WtError(`${tool} gave an answer that wt cannot read`, `Upgrade ${tool}, or run this again with -v.`);
}

/** `login` is the command that signs in. */
export function signedOut({ provider, host }: KnownForge, login: string): ToolUnavailable {
  return new ToolUnavailable(`${PROVIDERS[provider].tool} is not signed in to ${host}`, `Run ${login}.`);
}

/** What a program said about its failure, fit for a message. */
export function reasonIn(said: string, code: number): string {
  return maskCredentials(singleLine(said)).trim().slice(0, LONGEST_REASON) || `exit code ${code}`;
}

export function failureOf({ provider }: KnownForge, { stderr, code }: ToolResult): WtError {
  const { tool } = PROVIDERS[provider];
  return new WtError(`${tool} failed: ${reasonIn(stderr, code)}`, `Check it with ${command`wt doctor`}.`);
}

export async function connect(
  session: Session,
  forge: KnownForge,
  signal: AbortSignal | undefined = session.host.signal,
): Promise<{ client: ForgeClient; connection: Connection }> {
  const { repo, host } = session;
  const { tool, load } = PROVIDERS[forge.provider];
  const { client } = await load();
  const variables = { ...repo.env, NO_COLOR: "1", CLICOLOR_FORCE: undefined, ...client.variables(forge) };
  const env = Object.fromEntries(Object.entries(variables).filter(([, value]) => value !== undefined)) as Env;

  const attempt = async (args: readonly string[]): Promise<ToolResult> => {
    if (!findProgram(tool, env)) {
      throw new ToolUnavailable(`${tool} is not installed`, `Install it, then run ${client.login(forge)}.`);
    }
    host.report({ kind: "trace", message: [tool, ...args].join(" ") });
    const result = await runBounded(tool, args, { cwd: repo.path, env, signal, timeoutMs: lookupTimeout(env) });
    if (!result) throw new TooSlow(`${tool} gave no answer in time`, "Check the network, then try again.");
    return result;
  };
  const json = async (args: readonly string[]): Promise<unknown> => {
    const result = await attempt(args);
    if (result.code !== 0) throw client.explain(result, forge, env);
    const answer = parseJson(result.stdout);
    if (answer === undefined) throw garbledAnswer(forge);
    return answer;
  };
  const list = async (args: readonly string[]): Promise<Record<string, unknown>[]> => {
    const answer = await json(args);
    if (Array.isArray(answer) && answer.every(isRecord)) return answer;
    throw garbledAnswer(forge);
  };
  return { client, connection: { session, forge, attempt, json, list } };
}
