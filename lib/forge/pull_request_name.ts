import { parseRemoteUrl, type RemoteAddress } from "../git/remotes.ts";
import { WtError } from "../system/errors.ts";
import { maskCredentials } from "../system/text.ts";
import { PROVIDER_NAMES, type ProviderName, PROVIDERS } from "./providers.ts";

/** The repository that a request was opened against. */
export interface Project extends RemoteAddress {
  /** The scheme, host and port of its web pages. */
  site: string;
}

export interface RequestName {
  /** Until the request is looked up, `pr:7` counts as GitHub's. */
  provider: ProviderName;
  number: number;
  /** Known when the request was named by its URL. */
  project?: Project;
}

const SHORT = /^(pr|mr):0*([1-9]\d{0,9})$/;
const PAGES = PROVIDER_NAMES.map((name) => PROVIDERS[name].page).join("|");
const PAGE = new RegExp(
  String.raw`^(https?://[\w.-]+(?::\d+)?)((?:/[\w.%-]+){2,}?)(?:/-)?/(${PAGES})/([1-9]\d{0,9})(?:[/?#].*)?$`,
);

export function parseRequestUrl(url: string): Required<RequestName> | undefined {
  const [, site = "", path = "", page, number] = PAGE.exec(url) ?? [];
  const [address, provider] = [
    parseRemoteUrl(site + path),
    PROVIDER_NAMES.find((name) => PROVIDERS[name].page === page),
  ];
  return address && provider && { provider, number: Number(number), project: { ...address, site } };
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
  return `${PROVIDERS[provider].word}:${number}`;
}

/** Where the forge keeps a request's last commit, in the repository that it was opened against. */
export function headRefOf({ provider, number }: RequestName): string | undefined {
  const { refs } = PROVIDERS[provider];
  return refs && `refs/${refs}/${number}/head`;
}
