import { WtError } from "../../system/errors.ts";
import { command } from "../../system/text.ts";
import { failureOf, ForgeUnreachable, reasonIn, signedOut } from "../call.ts";
import type { KnownForge, ToolResult } from "../client.ts";

const NEEDS_AUTHENTICATION = 4;

export class NotFound extends WtError {}

export function login({ host }: KnownForge): string {
  return command`gh auth login --hostname ${host}`;
}

export function explain(result: ToolResult, forge: KnownForge): WtError {
  const { code, stderr } = result;
  // An address holds the names of the repository and the branch, which could pass for a cause.
  const said = stderr.replace(/https?:\/\/\S+|'[^']*'/g, "");
  const reason = reasonIn(stderr, code);
  // Without a token for this host gh may still call it, and meet the limit for strangers.
  if (code === NEEDS_AUTHENTICATION || /HTTP 401|Authenticated requests get/.test(said)) {
    return signedOut(forge, login(forge));
  }
  const lacking = /^(unknown flag|Unknown JSON field): \S+/m.exec(stderr)?.[0];
  if (lacking) return new WtError(`gh is too old for this (${lacking})`, "Upgrade gh.");
  if (/rate limit|HTTP 429/i.test(said)) {
    return new ForgeUnreachable(`The rate limit of ${forge.host} is used up`, "Try again later.");
  }
  if (/error connecting to|dial tcp|proxyconnect|x509:|tls:/.test(said)) {
    return new ForgeUnreachable(`gh cannot reach ${forge.host}: ${reason}`, "Check the network, then try again.");
  }
  const number = /Could not resolve to a PullRequest with the number of (\d+)/.exec(said)?.[1];
  if (number) return new WtError(`${forge.url} has no pull request #${number}`, "See the open ones with `gh pr list`.");
  if (/Could not resolve to a Repository/.test(said)) {
    return new ForgeUnreachable(
      `${forge.url} does not exist, or gh's account may not see it`,
      "Check the account with `gh auth status`, or choose the repository with `gh repo set-default`.",
    );
  }
  if (/Resource not accessible|HTTP 403/.test(said)) {
    const refusal = /Resource not accessible[\w ]*\w/.exec(said)?.[0] ?? reason;
    return new WtError(`gh was refused: ${refusal}`, "Give the token read access to it; see `gh auth status`.");
  }
  const failure = failureOf(forge, result);
  return /HTTP (404|422)/.test(said) ? new NotFound(failure.message, failure.hint) : failure;
}
