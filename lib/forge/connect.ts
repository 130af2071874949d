// Loads a forge's folder, and runs its client program.
import type { Session } from "../config/session.ts";
import { type Env, runBounded } from "../system/process.ts";
import { findProgram } from "../system/programs.ts";
import { isRecord, parseJson } from "../system/text.ts";
import { garbledAnswer, lookupTimeout, ToolUnavailable, TooSlow } from "./call.ts";
import type { Connection, ForgeClient, KnownForge, ToolResult } from "./client.ts";
import { type ProviderName, PROVIDERS } from "./providers.ts";

const FOLDERS: Record<ProviderName, () => Promise<{ client: ForgeClient }>> = {
  github: () => import("./github/client.ts"),
  gitlab: () => import("./gitlab/client.ts"),
  gitea: () => import("./gitea/client.ts"),
  "azure-devops": () => import("./azure/client.ts"),
};

export async function clientOf(provider: ProviderName): Promise<ForgeClient> {
  return (await FOLDERS[provider]()).client;
}

export async function connect(
  session: Session,
  forge: KnownForge,
  signal: AbortSignal | undefined = session.host.signal,
): Promise<{ client: ForgeClient; connection: Connection }> {
  const { repo, host } = session;
  const { tool } = PROVIDERS[forge.provider];
  const client = await clientOf(forge.provider);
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
