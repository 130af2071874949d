import type { Session } from "../config/session.ts";
import type { GitConfig } from "../git/config.ts";
import { effectiveUrl, primaryRemote, remoteAddress, remoteUrl } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { command } from "../system/text.ts";
import type { Forge } from "./identify.ts";
import { isSameRepository } from "./locate.ts";
import type { Project } from "./pull_request_name.ts";

/** The remote that leads to a repository. A primary remote that is a local path may stand for any. */
export function remoteFor({ repo }: Session, forge: Forge, remotes: Forge[]): string {
  const primary = primaryRemote(repo.config);
  const namesakes = remotes.filter((other) => isSameRepository({ ...other, host: forge.host }, forge));
  // SSH has a port of its own, and perhaps a name.
  const host = forge.host.replace(/:\d+$/, "");
  const match = namesakes.find((other) => other.host === forge.host) ??
    namesakes.find((other) => other.host === host || !other.host.includes(".") || other.host.endsWith(`.${host}`));
  if (match) return match.remote;
  if (primary && !remoteAddress(repo.config, primary)) return primary;
  throw new WtError(
    `No remote of this repository leads to ${forge.url}`,
    `Add one with ${command`git remote add ${forge.owner} ${`${forge.url}.git`}`}, or update a renamed one's URL.`,
  );
}

/** A fork's URL, written like the remote's so that the same protocol, port and SSH alias apply. */
export function forkUrl(config: GitConfig, remote: string, project: Project, forkPath: string): string {
  const path = `${project.owner}/${project.name}`.toLowerCase();
  const written = remoteAddress(config, remote) && remoteUrl(config, remote);
  const model = (written ? [written, effectiveUrl(config, written)] : [])
    .map((url) => url.replace(/(\.git)?\/*$/, "")).find((url) => url.toLowerCase().endsWith(path));
  // The URL is printed, and what precedes the @ of a web URL may be a token.
  const prefix = model?.slice(0, -path.length).replace(/^(https?:\/\/)[^/]*@/, "$1") ?? `${project.site}/`;
  return `${prefix}${forkPath}.git`;
}
