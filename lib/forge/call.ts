import type { Session } from "../config/session.ts";
import { WtError } from "../system/errors.ts";
import { type Env, runBounded, withoutVariables } from "../system/process.ts";
import { findProgram } from "../system/programs.ts";
import { command, isRecord, parseJson, singleLine } from "../system/text.ts";
import { type Forge, FORGE_TOOLS, identifyForge, isSupported } from "./identify.ts";

export type KnownForge = Forge & { provider: keyof typeof FORGE_TOOLS };

const DEFAULT_TIMEOUT_MS = 15_000;
const GH_NEEDS_AUTHENTICATION = 4;
const SIGNED_OUT = /auth login|\b401\b|not logged in|bad credentials/i;
const QUIET = { NO_COLOR: "1", GH_PROMPT_DISABLED: "1", GH_NO_UPDATE_NOTIFIER: "1", GLAB_CHECK_UPDATE: "false" };

/** The forge cannot be asked until the user has set something up. */
export class ToolUnavailable extends WtError {}

export function lookupTimeout(env: Env): number {
  return Number(env.WORKTRUNK_FORGE_TIMEOUT_MS) || DEFAULT_TIMEOUT_MS;
}

export function unsupportedForge({ provider, host }: Forge): ToolUnavailable {
  return new ToolUnavailable(
    `${host} is on ${provider}, which wt does not support`,
    "Only GitHub and GitLab can be asked. Switch to a request's branch by its name; for CI status, set ci.command.",
  );
}

/** The repository's forge. `assumed` stands in where neither the host's name nor the config tells its kind. */
export async function requireForge(session: Session, assumed?: KnownForge["provider"]): Promise<KnownForge> {
  const forge = await identifyForge(session);
  if (!forge) {
    throw new WtError("This repository has no remote on a forge", "Add one with `git remote add origin <url>`.");
  }
  const provider = forge.provider === "unknown" ? assumed : forge.provider;
  if (provider && isSupported(provider)) return { ...forge, provider };
  if (provider) throw unsupportedForge(forge);
  throw new ToolUnavailable(
    `Cannot tell what kind of forge ${forge.host} is`,
    'Set forge.platform to "github" or "gitlab".',
  );
}

export function garbledAnswer({ provider }: KnownForge): WtError {
  const tool = FORGE_TOOLS[provider];
  return new WtError(`${tool} gave an answer that wt cannot read`, `Upgrade ${tool}, or run this again with -v.`);
}

/** Runs `gh` or `glab` for a limited time, and parses the JSON that it prints. Every call to them starts here. */
export async function callForge(
  { repo, host }: Session,
  forge: KnownForge,
  args: readonly string[],
  signal: AbortSignal | undefined = host.signal,
): Promise<unknown> {
  const tool = FORGE_TOOLS[forge.provider];
  if (!findProgram(tool, repo.env)) {
    throw new ToolUnavailable(`${tool} is not installed`, `Install it, then run ${command`${tool} auth login`}.`);
  }
  host.report({ kind: "trace", message: [tool, ...args].join(" ") });
  const env = { ...withoutVariables(repo.env, ["CLICOLOR_FORCE", "GH_FORCE_TTY"]), ...QUIET };
  const result = await runBounded(tool, args, { cwd: repo.path, env, signal, timeoutMs: lookupTimeout(repo.env) });
  if (!result) throw new WtError(`${tool} gave no answer in time`, "Check the network, then try again.");
  if (result.code === 0) {
    const answer = parseJson(result.stdout);
    if (answer === undefined) throw garbledAnswer(forge);
    return answer;
  }
  if ((tool === "gh" && result.code === GH_NEEDS_AUTHENTICATION) || SIGNED_OUT.test(result.stderr)) {
    throw new ToolUnavailable(
      `${tool} is not signed in`,
      `Run ${command`${tool} auth login --hostname ${forge.host}`}.`,
    );
  }
  const reason = singleLine(result.stderr).trim().slice(0, 300) || `exit code ${result.code}`;
  throw new WtError(`${tool} failed: ${reason}`, `Check it with ${command`${tool} auth status`}.`);
}

/** For calls that answer with an array of objects. */
export async function callForList(
  session: Session,
  forge: KnownForge,
  args: readonly string[],
  signal?: AbortSignal,
): Promise<Record<string, unknown>[]> {
  const answer = await callForge(session, forge, args, signal);
  if (Array.isArray(answer) && answer.every(isRecord)) return answer;
  throw garbledAnswer(forge);
}
