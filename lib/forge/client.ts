// What the folder of a forge provides. Whatever it cannot find out, it throws as a `WtError` with the true cause.
import type { Session } from "../config/session.ts";
import type { WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import type { BranchRun, PullRequest } from "./ci_states.ts";
import type { Forge } from "./identify.ts";
import type { ProviderName } from "./providers.ts";

/** The repository to ask. SSH aliases are resolved, `host` has any web port, and `url` has the scheme too. */
export type KnownForge = Forge & { provider: ProviderName };

export interface ToolResult {
  code: number;
  stdout: string;
  stderr: string;
}

/** Runs the client program, each time for a limited time. */
export interface Connection {
  session: Session;
  forge: KnownForge;
  /** Throws only if the program is missing or too slow. */
  attempt(args: readonly string[]): Promise<ToolResult>;
  /** The JSON that it prints. A failure is thrown as `explain` words it. */
  json(args: readonly string[]): Promise<unknown>;
  /** For an array of objects. */
  list(args: readonly string[]): Promise<Record<string, unknown>[]>;
}

/** A pushed branch, or a request that was checked out. */
export interface CiQuestion {
  /** If given, this request is meant, as long as it is open. */
  number?: number;
  /** The branch's name where it is pushed. */
  branch: string;
  /** Whether it is pushed to the repository that is asked, and not to a fork. */
  own: boolean;
  /** The repository that it is pushed to. */
  source?: Pick<Forge, "owner" | "project" | "name">;
  /** The commit that git last saw there. */
  sha?: string;
}

/** With neither, the forge has no checks for the branch. */
export interface CiFinding {
  /** Its open request. The `headSha` is the commit that was checked. */
  request?: PullRequest;
  /** Without a request, the branch's own checks. */
  run?: BranchRun;
  /** Why the request's status is `error`, although the request is known. */
  failure?: string;
}

/** Where a request's commits are. The caller checks each value. */
export interface RequestSource {
  url: unknown;
  head: unknown;
  base: unknown;
  fromFork: boolean;
  /** The fork's path on the host, such as `owner/name`, if it can still be seen. */
  forkPath?: unknown;
  /** What a forge that is installed under a folder puts before every path in its URLs, such as `/code`. */
  folder?: string;
  /** Instead of `forkPath`, on a forge that keeps no ref for a request: where to fetch from, and a name for that. */
  forkRemote?: { owner: string; url: string };
}

export interface Comment {
  author: string;
  body: string;
}

export interface ForgeClient {
  /** Variables that keep the program quiet or point it at the forge. `undefined` removes one. */
  variables(forge: KnownForge): Record<string, string | undefined>;
  /** The variable in which the user may name a repository for the program, as `[host/]owner/name` or a URL. */
  repositoryVariable?: string;
  /** The command that signs in. */
  login(forge: KnownForge): string;
  /** The cause of a failure. A `ToolUnavailable` or `ForgeUnreachable` ends the questions about other branches. */
  explain(result: ToolResult, forge: KnownForge, env: Env): WtError;
  /**
   * The forge as the program knows it, if it is set up for that host, without using the network. It is asked when the
   * kind is this one, to correct the address, and when the kind is unknown.
   */
  claim?(session: Session, forge: Forge, open: () => Promise<Connection>): Promise<Forge | undefined>;
  /** Is given each branch of one list, a few at a time. A failure concerns that branch alone. */
  ciAsker(connection: Connection): (question: CiQuestion) => Promise<CiFinding>;
  /** Newest first. Their `status` may be left out. */
  openRequests(connection: Connection): Promise<PullRequest[]>;
  /** Open or not. If the forge's `name` is empty, the remote is a local path and the program has to choose. */
  request(connection: Connection, number: number): Promise<RequestSource>;
  /** Oldest first, and only what people wrote. */
  comments(connection: Connection, number: number): Promise<Comment[]>;
  /** Throws unless the program is signed in there. */
  checkSignIn(connection: Connection): Promise<void>;
}
