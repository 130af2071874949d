/** Where a repository is hosted. */
export interface Forge {
  /** The repository's web page. */
  url: string;
  /** Which kind of forge it is. */
  provider: "github" | "gitlab" | "gitea" | "azure-devops" | "unknown";
  /** The forge's host name, with the port of its web pages if that is not the usual one. */
  host: string;
  /** The user or group, with any subgroups. */
  owner: string;
  /** The repository's name. */
  name: string;
  /** On Azure DevOps, the project that holds the repository. */
  project?: string;
  /** The git remote that leads there. */
  remote: string;
}

export function providerAt(host: string): Forge["provider"] {
  if (/(^|\.)(dev\.azure|visualstudio)\.com$/.test(host)) return "azure-devops";
  if (host.endsWith(".ghe.com")) return "github";
  return (["github", "gitlab", "gitea"] as const).find((name) => host.includes(name)) ?? "unknown";
}

/** Azure DevOps has a project between the owner and the repository, and spells that in three ways. */
export function onAzure(forge: Forge): Forge {
  const [, ssh, path = ""] = /^(v3\/)?(.*?)(?:\/?_git)?$/.exec(forge.owner) ?? [];
  const parts = path.split("/").filter(Boolean);
  const ownHost = ssh ? undefined : /^([^.]+)\.visualstudio\.com$/.exec(forge.host)?.[1];
  // A project that has its repository's name may be left out.
  if (parts.length === (ownHost ? 0 : 1)) parts.push(forge.name);
  const [owner, project] = [ownHost ?? parts.at(-2), parts.at(-1)];
  if (!owner || !project) return forge;
  const host = ssh ? "dev.azure.com" : forge.host;
  const site = `${!ssh && forge.url.startsWith("http:") ? "http" : "https"}://${host}`;
  return { ...forge, host, owner, project, url: `${site}/${parts.join("/")}/_git/${forge.name}` };
}
