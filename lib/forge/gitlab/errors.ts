import { WtError } from "../../system/errors.ts";
import { command } from "../../system/text.ts";
import { failureOf, ForgeUnreachable, reasonIn, signedOut, ToolUnavailable } from "../call.ts";
import type { KnownForge, ToolResult } from "../client.ts";

/** It is not there, or is hidden from this account. */
export class Missing extends WtError {}

export class MissingProject extends Missing {}

/** The account or its token may not read that. */
export class Forbidden extends WtError {}

const TOKEN_HINT = "Its token needs the scope read_api, and its account access to the project.";

export function login({ host }: KnownForge): string {
  // glab wants a port in `--api-host`.
  const name = host.replace(/:\d+$/, "");
  return name === host
    ? command`glab auth login --hostname ${host}`
    : command`glab auth login --hostname ${name} --api-host ${host}`;
}

function missingProject({ host, owner, name }: KnownForge): WtError {
  return new MissingProject(
    `${host} has no project ${owner}/${name}, or glab's account may not see it`,
    "Check the account with `glab auth status`, and the remote's URL.",
  );
}

export function hiddenPipelines({ host }: KnownForge): WtError {
  return new Forbidden(`glab may not read the project's pipelines on ${host}`, TOKEN_HINT);
}

/** What `glab api --include` prints. glab's own message loses the status if the body has an unusual shape. */
export function responseIn({ stdout }: ToolResult): { status: number; body: string } {
  const [head = "", status] = /^HTTP\/\S+ (\d{3})[^]*?\n\r?\n/.exec(stdout) ?? [];
  return { status: Number(status), body: stdout.slice(head.length) };
}

export function explain(result: ToolResult, forge: KnownForge): WtError {
  const [{ code, stderr }, { status, body }, { host }] = [result, responseIn(result), forge];
  const said = stderr.replace(/^\s*(ERROR\s|glab:)/, "").replace(/\s+/g, " ").trim();
  if (/^Unauthenticated/.test(said)) return signedOut(forge, login(forge));
  if (status === 401 || /oauth2: /.test(said)) {
    return new ToolUnavailable(`${host} refused glab's token`, `It may have expired. Run ${login(forge)}.`);
  }
  if (status === 429) return new ForgeUnreachable(`The rate limit of ${host} is used up`, "Try again later.");
  if (status === 403) {
    return new Forbidden(`glab may not read this on ${host}: ${reasonIn(body || said, code)}`, TOKEN_HINT);
  }
  if (status === 404) {
    return /Project Not Found/i.test(body)
      ? missingProject(forge)
      : new Missing(`${host} answered ${reasonIn(said, code)}`, "Check the remote's URL.");
  }
  if (status >= 500) return new WtError(`${host} failed with HTTP ${status}`, "Try again later.");
  if (/^Get "/.test(said)) {
    const cause = reasonIn(said.replace(/^Get "[^"]*": /, ""), code);
    return new ForgeUnreachable(`glab cannot reach ${host}: ${cause}`, "Check the network, then try again.");
  }
  return failureOf(forge, { ...result, stderr: said });
}
