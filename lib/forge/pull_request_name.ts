import { parseRemoteUrl, type RemoteAddress } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { maskCredentials } from "../system/text.ts";
import type { KnownForge } from "./call.ts";

/** The repository that a request was opened against. */
export interface Project extends RemoteAddress {
  /** The scheme, host and port of its web pages. */
  site: string;
}

export interface RequestName {
  provider: KnownForge["provider"];
  number: number;
  /** Known when the request was named by its URL. */
  project?: Project;
}

const SHORT = /^(pr|mr):0*([1-9]\d{0,9})$/;
const PAGE =
  /^(https?:\/\/[\w.-]+(?::\d+)?)((?:\/[\w.-]+){2,}?)(?:\/-)?\/(pull|merge_requests)\/([1-9]\d{0,9})(?:[/?#].*)?$/;

export function parseRequestUrl(url: string): Required<RequestName> | undefined {
  const [, site = "", path = "", kind, number] = PAGE.exec(url) ?? [];
  const address = parseRemoteUrl(site + path);
  return address &&
    { provider: kind === "pull" ? "github" : "gitlab", number: Number(number), project: { ...address, site } };
}

export function parseRequestName(written: string, exitCode: number = 2): RequestName {
  const [, kind, number] = SHORT.exec(written) ?? [];
  if (kind) return { provider: kind === "pr" ? "github" : "gitlab", number: Number(number) };
  const name = parseRequestUrl(written);
  if (name) return name;
  throw new WtError(
    `${maskCredentials(written)} does not name a pull request or merge request`,
    "Write pr:<number>, mr:<number>, or the URL of its page.",
    exitCode,
  );
}

export function labelOf({ provider, number }: RequestName): string {
  return `${provider === "github" ? "pr" : "mr"}:${number}`;
}

/** Where the forge keeps a request's last commit, in the repository that it was opened against. */
export function headRefOf({ provider, number }: RequestName): string {
  return `refs/${provider === "github" ? "pull" : "merge-requests"}/${number}/head`;
}

export function pageOf({ site, owner, name }: Project): string {
  return `${site}/${owner}/${name}`;
}
