// Which repository to ask: the one that the forge's own client would choose among the remotes.
import type { Session } from "../config/session.ts";
import { effectiveUrl, parseRemoteUrl, primaryRemote, remoteAddress, remoteNames, remoteUrl } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { ToolUnavailable } from "./call.ts";
import type { Connection, KnownForge } from "./client.ts";
import { clientOf, connect } from "./connect.ts";
import { approvedHostname } from "./hostname.ts";
import { type Forge, onAzure, providerAt } from "./identify.ts";
import { isSupported, PROVIDER_NAMES, PROVIDERS } from "./providers.ts";
import { hostBehind } from "./ssh_alias.ts";

/** The order in which gh and glab prefer remotes. */
const PREFERRED = ["upstream", "github", "gitlab", "origin"];

export function isKnown(forge: Forge): forge is KnownForge {
  return isSupported(forge.provider);
}

/** The scheme, host and port of a web URL. */
function siteOf(url: string): string | undefined {
  return /^https?:\/\//.test(url) ? URL.parse(url)?.origin : undefined;
}

export function forgeOn(site: string, place: Pick<Forge, "provider" | "owner" | "name" | "remote">): Forge {
  const { provider, owner, name, remote } = place;
  const url = [site, owner, name].filter(Boolean).join("/");
  const forge = { url, provider, host: site.replace(/^\w+:\/\//, ""), owner, name, remote };
  return provider === "azure-devops" ? onAzure(forge) : forge;
}

async function siteBehind({ repo }: Session, remote: string, host: string): Promise<string> {
  const written = remoteUrl(repo.config, remote) ?? "";
  const rewritten = effectiveUrl(repo.config, written);
  const site = siteOf(written) ?? (parseRemoteUrl(rewritten)?.host === host ? siteOf(rewritten) : undefined);
  if (site) return site;
  const real = await hostBehind(repo, host);
  // A forge's own name may lead to a tunnel or a bare address, where its API is not.
  return `https://${
    providerAt(real) === "unknown" && providerAt(host) !== "unknown" && host.includes(".") ? host : real
  }`;
}

/** Where a remote leads. `hostname` stands in for its host, and must have come through `hostname.ts`. */
export async function forgeBehind(session: Session, remote: string, hostname?: string): Promise<Forge | undefined> {
  const { repo, config } = session;
  const address = remoteAddress(repo.config, remote);
  if (!address) return undefined;
  const primaryHost = remoteAddress(repo.config, primaryRemote(repo.config))?.host;
  // The settings describe the primary remote, and say nothing of one that is plainly elsewhere.
  const described = address.host === (primaryHost ?? address.host) || providerAt(address.host) === "unknown";
  const site = hostname && described ? `https://${hostname}` : await siteBehind(session, remote, address.host);
  const byName = providerAt(URL.parse(site)?.hostname ?? "");
  return forgeOn(site, {
    ...address,
    remote,
    provider: (described ? config.get("forge.platform") : undefined) ?? byName,
  });
}

/** The primary remote's forge, as the JSON of `list` describes it. */
export async function identifyForge(session: Session): Promise<Forge | undefined> {
  const { repo, config } = session;
  const remote = primaryRemote(repo.config);
  const forge = remote === undefined ? undefined : await forgeBehind(session, remote, await approvedHostname(session));
  if (!forge || ["github", "gitlab"].includes(forge.provider)) return forge;
  // That JSON calls the others unknown, unless they are named.
  return config.get("forge.platform") || config.follows("json-shapes") ? forge : { ...forge, provider: "unknown" };
}

/** Every remote that has an address, the primary one first. */
export async function remoteForges(session: Session, hostname: string | undefined): Promise<Forge[]> {
  const { config } = session.repo;
  const names = new Set([primaryRemote(config) ?? [], remoteNames(config)].flat());
  return (await Promise.all([...names].map((remote) => forgeBehind(session, remote, hostname)))).flatMap((f) =>
    f ?? []
  );
}

/** Lets the client programs say whether they are set up for a host. */
export async function claimed(session: Session, forge: Forge): Promise<Forge> {
  for (const name of PROVIDER_NAMES.filter((name) => forge.provider === name || forge.provider === "unknown")) {
    const open = async (): Promise<Connection> => (await connect(session, { ...forge, provider: name })).connection;
    const known = await (await clientOf(name)).claim?.(session, forge, open);
    if (known) return known;
  }
  return forge;
}

/** A repository that the user wrote as `[host/]owner/name` or as a URL. What is left out is as in `base`. */
function named(written: string, base: Forge, remotes: Forge[]): Forge {
  const site = base.url.slice(0, base.url.indexOf(base.host) + base.host.length);
  const hasHost = /^[^/]*[.:][^/]*\/[^/]+\/./.test(written);
  const url = /:\/\/|@/.test(written) ? written : hasHost ? `https://${written}` : `${site}/${written}`;
  const address = parseRemoteUrl(url);
  if (!address?.owner) return base;
  const forge = forgeOn(siteOf(url) ?? `https://${address.host}`, { ...base, ...address });
  return { ...forge, remote: (remotes.find((other) => isSameRepository(other, forge)) ?? base).remote };
}

export function isSameRepository(one: Forge, other: Forge): boolean {
  const keyOf = ({ host, owner, project, name }: Forge): string => [host, owner, project, name].join("/").toLowerCase();
  return keyOf(one) === keyOf(other);
}

/** Chooses among the remotes on the same host as `first`, whose kind is known. */
export async function chosenBeside(session: Session, first: KnownForge, remotes: Forge[]): Promise<KnownForge> {
  const { config, env } = session.repo;
  const { tool } = PROVIDERS[first.provider];
  const rank = ({ remote }: Forge): number => PREFERRED.includes(remote) ? PREFERRED.indexOf(remote) : PREFERRED.length;
  const { host } = remotes.find(({ remote }) => remote === first.remote) ?? first;
  const beside = remotes.filter((forge) => forge.host === host).sort((a, b) => rank(a) - rank(b));
  const resolution = ({ remote }: Forge): string | undefined =>
    config.all(`remote.${remote}.${tool}-resolved`).findLast((value) => !value.startsWith("head"));
  const base = beside.find(resolution) ?? beside[0] ?? first;
  const { repositoryVariable } = await clientOf(first.provider);
  const written = (repositoryVariable && env[repositoryVariable]) || resolution(base)?.replace(/^base(:|$)/, "");
  const forge = { ...written ? named(written, base, remotes) : base, provider: first.provider };
  const same = forge.remote === first.remote && !written;
  return same ? first : { ...await claimed(session, forge), provider: first.provider };
}

export function unsupportedForge({ host }: Forge): ToolUnavailable {
  return new ToolUnavailable(
    `Cannot tell what kind of forge ${host} is`,
    `Set forge.platform to one of ${PROVIDER_NAMES.join(", ")}.`,
  );
}

/** The repository to ask, whose kind may be unknown, and where each remote leads. */
export async function locateForge(session: Session): Promise<{ forge?: Forge; remotes: Forge[] }> {
  const remotes = await remoteForges(session, await approvedHostname(session));
  if (!remotes[0]) return { remotes };
  const primary = await claimed(session, remotes[0]);
  const first = [primary, ...remotes].find(isKnown);
  return { forge: first ? await chosenBeside(session, first, remotes) : primary, remotes };
}

export async function requireForge(session: Session): Promise<KnownForge> {
  const { forge } = await locateForge(session);
  if (!forge) {
    throw new WtError("This repository has no remote on a forge", "Add one with `git remote add origin <url>`.");
  }
  if (!isKnown(forge)) throw unsupportedForge(forge);
  return forge;
}
