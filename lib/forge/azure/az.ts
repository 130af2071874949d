// How `az` is told which repository is meant, and what its failures mean.
import { WtError } from "../../system/errors.ts";
import { command } from "../../system/text.ts";
import { failureOf, ForgeUnreachable, reasonIn, signedOut, ToolUnavailable } from "../call.ts";
import type { KnownForge, ToolResult } from "../client.ts";

export type Item = Record<string, unknown>;

/** A remote's URL spells `My Shop` as `My%20Shop`. */
export function decoded(name: string = ""): string {
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

export function organizationOf({ url }: KnownForge): string {
  return /^https:\/\/[^/]+\.visualstudio\.com(?=\/)/.exec(url)?.[0] ?? url.replace(/\/[^/]+\/_git\/[^/]+$/, "");
}

/** Without these, az would go by its own defaults, or ask the network about the remote. */
export function inOrganization(forge: KnownForge): string[] {
  if (!forge.project) {
    throw new ToolUnavailable(
      `${forge.url} is not the address of a repository on Azure DevOps`,
      "The remote's URL should end in <organization>/<project>/_git/<repository>.",
    );
  }
  return [`--organization=${organizationOf(forge)}`, "--detect=false", "--output=json", "--only-show-errors"];
}

export function inProject(forge: KnownForge): string[] {
  return [`--project=${decoded(forge.project)}`, ...inOrganization(forge)];
}

export function inRepository(forge: KnownForge): string[] {
  return [`--repository=${decoded(forge.name)}`, ...inProject(forge)];
}

export function login(forge: KnownForge): string {
  return `\`az login\` or ${command`az devops login --organization ${organizationOf(forge)}`}`;
}

export function explain(result: ToolResult, forge: KnownForge): WtError {
  const stderr = result.stderr.replace(/^ERROR: /gm, "");
  if (/'(repos|pipelines|devops)' is (misspelled|not in the)|requires the extension/.test(stderr)) {
    return new ToolUnavailable("az lacks its azure-devops extension", "Run `az extension add --name azure-devops`.");
  }
  if (/you need to run the login command/.test(stderr)) return signedOut(forge, login(forge));
  if (/requires user authentication|^TF400813|Personal Access Token used has expired/m.test(stderr)) {
    return new ToolUnavailable(
      `${forge.host} refuses az's credentials: ${reasonIn(stderr, result.code)}`,
      `Run ${login(forge)}. A token needs to read Code and Build.`,
    );
  }
  const status = /too many (\d{3}) error responses/.exec(stderr)?.[1];
  if (status) return new WtError(`${forge.host} keeps answering ${status}`, "Try again later.");
  if (/Error occurred in request|Max retries exceeded/.test(stderr)) {
    const cause = /\[Errno -?\d+\] ([^'"]+)/.exec(stderr)?.[1] ?? /Caused by (.*)/.exec(stderr)?.[1] ?? stderr;
    return new ForgeUnreachable(
      `az cannot reach ${forge.host}: ${reasonIn(cause, result.code)}`,
      "Check the network, then try again.",
    );
  }
  if (/^TF401180/m.test(stderr)) {
    return new WtError(`${organizationOf(forge)} has no pull request with that number`, "Check the number.");
  }
  return failureOf(forge, { ...result, stderr });
}
