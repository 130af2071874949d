// How a call to a forge's client program can fail.
import { WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import { command, maskCredentials, singleLine } from "../system/text.ts";
import type { KnownForge, ToolResult } from "./client.ts";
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
