import type { Session } from "../config/session.ts";
import { primaryRemote, remoteAddress } from "../git/remotes.ts";
import { approvedHostname } from "./hostname.ts";

/** Where a repository is hosted. */
export interface Forge {
  /** The repository's web page. */
  url: string;
  /** Which kind of forge it is. */
  provider: "github" | "gitlab" | "unknown";
  /** The forge's host name. */
  host: string;
  /** The user or group, with any subgroups. */
  owner: string;
  /** The repository's name. */
  name: string;
  /** The git remote that leads there. */
  remote: string;
}

export const FORGE_TOOLS = { github: "gh", gitlab: "glab" } as const;

/** `hostname` stands in for the remote's host. It must have come through `hostname.ts`. */
export function forgeAt({ repo, config }: Session, hostname: string | undefined): Forge | undefined {
  const remote = primaryRemote(repo.config);
  const address = remoteAddress(repo.config, remote);
  if (!remote || !address) return undefined;
  const host = hostname ?? address.host;
  const provider = config.get("forge.platform") ?? (["github", "gitlab"] as const).find((name) => host.includes(name));
  const url = `https://${[host, address.owner, address.name].filter(Boolean).join("/")}`;
  return {
    url,
    provider: provider === "github" || provider === "gitlab" ? provider : "unknown",
    host,
    owner: address.owner,
    name: address.name,
    remote,
  };
}

export async function identifyForge(session: Session): Promise<Forge | undefined> {
  return forgeAt(session, await approvedHostname(session));
}
