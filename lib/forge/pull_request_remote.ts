import type { Session } from "../config/session.ts";
import type { GitConfig } from "../git/config.ts";
import { effectiveUrl, primaryRemote, remoteAddress, remoteNames, remoteUrl } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { command } from "../system/text.ts";
import { pageOf, type Project } from "./pull_request_name.ts";

/** SSH configurations give one host many names, such as `work`, `github.com-work` and `ssh.github.com`. */
function mayBeAlias(name: string, host: string): boolean {
  return !name.includes(".") || name.startsWith(`${host}-`) || name.endsWith(`.${host}`);
}

/** The remote that leads to a project. A primary remote that is a local path may stand for any. */
export function remoteFor({ repo }: Session, project: Project, hostname: string | undefined): string {
  const primary = primaryRemote(repo.config);
  const path = `${project.owner}/${project.name}`.toLowerCase();
  const candidates = [...primary ? [primary] : [], ...remoteNames(repo.config)].flatMap((remote) => {
    const address = remoteAddress(repo.config, remote);
    return address && `${address.owner}/${address.name}`.toLowerCase() === path ? { remote, host: address.host } : [];
  });
  const match = candidates.find(({ host }) => host === project.host) ??
    candidates.find(({ host }) => hostname === project.host || mayBeAlias(host, project.host));
  if (match) return match.remote;
  if (primary && !remoteAddress(repo.config, primary)) return primary;
  throw new WtError(
    `No remote of this repository leads to ${pageOf(project)}`,
    `Add one with ${command`git remote add ${project.owner} ${`${
      pageOf(project)
    }.git`}`}, or update a renamed one's URL.`,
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
