// The kinds of forge that wt can ask. Each has a row here, and a folder that `connect.ts` loads on use.
import type { Forge } from "./identify.ts";

export interface Provider {
  /** Its client program. */
  tool: string;
  /** What comes before the colon in `pr:7`. */
  word: "pr" | "mr";
  /** What comes before the number in the URL of a request's page. */
  page: string;
  /** The folder of `refs/<folder>/7/head`, if the forge keeps such a ref. */
  refs?: string;
}

const TABLE = {
  github: { tool: "gh", word: "pr", page: "pull", refs: "pull" },
  gitlab: { tool: "glab", word: "mr", page: "merge_requests", refs: "merge-requests" },
  gitea: { tool: "tea", word: "pr", page: "pulls", refs: "pull" },
  "azure-devops": { tool: "az", word: "pr", page: "pullrequest" },
} satisfies Partial<Record<Forge["provider"], Provider>>;

export type ProviderName = keyof typeof TABLE;

export const PROVIDERS: Record<ProviderName, Provider> = TABLE;
export const PROVIDER_NAMES = Object.keys(TABLE) as ProviderName[];

/** Whether wt can ask a forge of that kind. */
export function isSupported(provider: Forge["provider"]): provider is ProviderName {
  return provider in PROVIDERS;
}
