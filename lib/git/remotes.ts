import type { GitConfig } from "./config.ts";
import { REMOTES } from "./refs.ts";
import type { Repo } from "./repository.ts";

export interface RemoteAddress {
  host: string;
  /** Everything between the host and the name, so GitLab subgroups are included. */
  owner: string;
  name: string;
}

export function remoteNames(config: GitConfig): string[] {
  return config.keys().flatMap((key) => /^remote\.(.+)\.url$/.exec(key)?.[1] ?? []);
}

export function primaryRemote(config: GitConfig): string | undefined {
  const names = remoteNames(config);
  return [config.get("checkout.defaultremote"), "origin"].find((name) => name && names.includes(name)) ?? names[0];
}

/** The URL as the user wrote it. */
export function remoteUrl(config: GitConfig, remote: string | undefined): string | undefined {
  return config.all(`remote.${remote}.url`)[0];
}

/** The URL that git really contacts, after `insteadOf` rewrites. */
export function effectiveUrl(config: GitConfig, url: string): string {
  const [rule] = config.keys().flatMap((key) => {
    const base = /^url\.(.*)\.insteadof$/.exec(key)?.[1];
    return base === undefined ? [] : config.all(key).map((prefix) => ({ base, prefix }));
  }).filter(({ prefix }) => url.startsWith(prefix)).sort((a, b) => b.prefix.length - a.prefix.length);
  return rule ? rule.base + url.slice(rule.prefix.length) : url;
}

/** Splits a URL or an scp-style address. Local paths have no address. */
export function parseRemoteUrl(url: string): RemoteAddress | undefined {
  const match = url.includes("://")
    ? /^(?!file:)[\w+]+:\/\/(?:[^/]*@)?(\[[^\]]+\]|[^/:]+)(?::\d*)?\/(.+)$/.exec(url)
    : /^(?:[^/:]*@)?([^/:]{2,}):(.+)$/.exec(url);
  const [, host, path] = match ?? [];
  const parts = path?.replace(/\.git\/*$/, "").split("/").filter((part) => part !== "") ?? [];
  const name = parts.pop();
  return host && name ? { host: host.toLowerCase(), owner: parts.join("/"), name } : undefined;
}

/** A remote's address: as written when that names a real host, else after rewrites, which expand `gh:owner/repo`. */
export function remoteAddress(config: GitConfig, remote: string | undefined): RemoteAddress | undefined {
  const url = remoteUrl(config, remote);
  if (url === undefined) return undefined;
  const written = parseRemoteUrl(url);
  return written?.host.includes(".") ? written : parseRemoteUrl(effectiveUrl(config, url)) ?? written;
}

/** `host[:port]/owner/name` or, for any other address, that itself. */
function identifierOf(url: string): string {
  const address = parseRemoteUrl(url);
  const isAlias = !url.includes("://") && !url.includes("@");
  if (!address?.owner || isAlias) return url.replace(/(?<=:\/\/)[^/]*@/, "").replace(/\.git$/, "");
  const [, scheme = "", port = ""] = /^([\w+]+):\/\/(?:[^/]*@)?(?:\[[^\]]+\]|[^/:]+)(:\d+)\//.exec(url) ?? [];
  return `${address.host}${scheme.includes("ssh") && port === ":22" ? "" : port}/${address.owner}/${address.name}`;
}

/** What approvals and per-project settings are filed under and, if it differs, what the first release used. */
export function projectIdentifiers({ config, path }: Repo): string[] {
  const remote = primaryRemote(config);
  const [url, address] = [remoteUrl(config, remote), remoteAddress(config, remote)];
  const older = address ? [address.host, address.owner, address.name].filter(Boolean).join("/") : path;
  return [...new Set([url ? identifierOf(url) : path, older])];
}

/** Splits a remote-tracking ref. Remote names may hold slashes, so the longest known one wins. */
export function splitRemoteRef(config: GitConfig, ref: string): { remote: string; branch: string } | undefined {
  const remote = remoteNames(config).filter((name) => ref.startsWith(`${REMOTES}${name}/`))
    .sort((a, b) => b.length - a.length)[0];
  return remote === undefined ? undefined : { remote, branch: ref.slice(REMOTES.length + remote.length + 1) };
}
