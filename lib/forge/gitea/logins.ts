// Which of tea's logins serves a repository. Left to choose, tea would fall back on one for another server.
import type { Session } from "../../config/session.ts";
import { effectiveUrl, remoteUrl } from "../../git/remotes.ts";
import { expectedFailure } from "../../system/errors.ts";
import { ifPermitted, readText } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { command } from "../../system/text.ts";
import { signedOut } from "../call.ts";
import { textOf } from "../ci_states.ts";
import type { Connection, KnownForge } from "../client.ts";
import type { Forge } from "../identify.ts";

export interface Login {
  name: string;
  /** The server's address, with any path that it is served under. */
  site: string;
}

const listed = new WeakMap<Session, Promise<Record<string, unknown>[]>>();

export function loginCommand({ url, host }: KnownForge): string {
  return command`tea login add --url ${url.slice(0, url.indexOf(host) + host.length)}`;
}

function withoutPort(host: string): string {
  return host.replace(/:\d+$/, "").toLowerCase();
}

/** Spares a process for everyone whose tea has never heard of the host. */
function isMentioned({ HOME = "", XDG_CONFIG_HOME }: Env, host: string): boolean {
  const folders = [XDG_CONFIG_HOME || [], join(HOME, ".config"), join(HOME, "Library/Application Support")].flat();
  return [...folders.map((folder) => join(folder, "tea/config.yml")), join(HOME, ".tea/tea.yml")]
    .some((file) => ifPermitted(() => readText(file))?.toLowerCase().split(/[^\w.-]+/).includes(withoutPort(host)));
}

async function findLogin({ session, forge, list }: Connection): Promise<Login | undefined> {
  const { config } = session.repo;
  if (!listed.has(session)) listed.set(session, list(["logins", "list", "--output=json"]));
  const written = remoteUrl(config, forge.remote);
  const overSsh = written !== undefined && !/^https?:/.test(effectiveUrl(config, written));
  const logins = (await listed.get(session) ?? []).map((login) => ({
    name: textOf(login.name),
    site: textOf(login.url).replace(/\/+$/, ""),
    hosts: [URL.parse(textOf(login.url))?.host ?? "", textOf(login.ssh_host)],
    isDefault: `${login.default}` === "true",
  })).sort((a, b) => Number(b.isDefault) - Number(a.isDefault));
  return logins.find(({ site }) => `${forge.url}/`.toLowerCase().startsWith(`${site}/`.toLowerCase())) ??
    logins.find(({ hosts }) => hosts[0] === forge.host) ??
    logins.find(({ hosts }) => overSsh && hosts.map(withoutPort).includes(withoutPort(forge.host)));
}

export async function requireLogin(connection: Connection): Promise<Login> {
  const login = await findLogin(connection);
  if (!login) throw signedOut(connection.forge, loginCommand(connection.forge));
  return login;
}

/** On a server under a path, a web remote's owner has that path in front. */
export function accountOf(owner: string): string {
  return owner.slice(owner.lastIndexOf("/") + 1);
}

export async function claim(
  session: Session,
  forge: Forge,
  open: () => Promise<Connection>,
): Promise<Forge | undefined> {
  if (forge.provider !== "gitea" && !isMentioned(session.repo.env, forge.host)) return undefined;
  const connection = await open();
  const known = connection.forge;
  // The cause is told by the first question, which gets the same failure.
  const login = await findLogin(connection).catch((error) => expectedFailure(error) && null);
  if (!login) return login === null ? known : undefined;
  const url = `${login.site}/${accountOf(forge.owner)}/${forge.name}`;
  return { ...known, url, host: URL.parse(url)?.host ?? forge.host };
}
