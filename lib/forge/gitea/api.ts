// Gitea's REST API, through `tea api`. That exits with 0 whatever the server answers, so the status line decides.
import { WtError } from "../../system/errors.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import { failureOf, ForgeUnreachable, garbledAnswer, reasonIn, ToolUnavailable } from "../call.ts";
import { fieldOf, textOf } from "../ci_states.ts";
import type { Connection, KnownForge, ToolResult } from "../client.ts";
import { accountOf, loginCommand, requireLogin } from "./logins.ts";

export type Item = Record<string, unknown>;

/** Gitea says the same of what is missing and of what the token may not see. */
export class NotFound extends WtError {}

const pageSizes = new WeakMap<Connection, Promise<number>>();
const LARGEST_PAGE = 50;

export function explain(result: ToolResult, forge: KnownForge): WtError {
  const cause = /request failed: (?:\w+ "[^"]*": )?(.*)/.exec(result.stderr)?.[1];
  if (cause) {
    return new ForgeUnreachable(
      `tea cannot reach ${forge.host}: ${reasonIn(cause, result.code)}`,
      "Check the network and the server, then try again.",
    );
  }
  if (/No help topic for 'api'|flag provided but not defined/.test(result.stderr + result.stdout)) {
    return new ToolUnavailable("This tea is too old to have `tea api`", "Install tea 0.12 or later.");
  }
  return failureOf(forge, result);
}

function refusal(forge: KnownForge, status: number, said: string): WtError {
  const message = `${forge.host} answered ${status}${said && `: ${reasonIn(said, status)}`}`;
  if (status === 401) {
    return new ToolUnavailable(`tea's token is refused. ${message}`, `Sign in again with ${loginCommand(forge)}.`);
  }
  if (status === 403) return new WtError(message, "The token needs the scopes read:repository and read:issue.");
  if (status === 404) return new NotFound(message, `Check that ${forge.url} exists, and that tea's login may see it.`);
  return new (status === 429 ? ForgeUnreachable : WtError)(message, "Try again later.");
}

export async function get(connection: Connection, path: string): Promise<unknown> {
  const { forge, attempt } = connection;
  const { name } = await requireLogin(connection);
  // A folder that is no repository keeps tea from opening this one, whose format it may not know.
  const result = await attempt(["api", "--include", `--login=${name}`, "--repo=/", path]);
  if (result.code !== 0) throw explain(result, forge);
  const [status, answer] = [Number(/^HTTP\/\S+ (\d{3})/m.exec(result.stderr)?.[1]), parseJson(result.stdout)];
  if (status >= 300) throw refusal(forge, status, textOf(fieldOf(answer, "message")));
  if (!status || answer === undefined) throw garbledAnswer(forge);
  return answer;
}

export function repoPath({ owner, name }: { owner: string; name: string }): string {
  return `repos/${encodeURIComponent(accountOf(owner))}/${encodeURIComponent(name)}`;
}

/** Gitea writes an empty list as `null`. */
export function itemsIn(forge: KnownForge, answer: unknown): Item[] {
  if (answer === null) return [];
  if (Array.isArray(answer) && answer.every(isRecord)) return answer;
  throw garbledAnswer(forge);
}

/** A server cuts a page down to its own limit without saying so, and a short page would then pass for the last. */
function pageSize(connection: Connection): Promise<number> {
  const size = pageSizes.get(connection) ?? get(connection, "settings/api").then((settings) => {
    const most = fieldOf(settings, "max_response_items");
    if (typeof most !== "number" || most < 1) throw garbledAnswer(connection.forge);
    return Math.min(most, LARGEST_PAGE);
  });
  pageSizes.set(connection, size);
  return size;
}

export interface Page {
  items: Item[];
  isLast: boolean;
}

/** Pages count from 1. `key` names the list, if the answer is an object. */
export async function getPage(connection: Connection, path: string, page: number, key?: string): Promise<Page> {
  const size = await pageSize(connection);
  const answer = await get(connection, `${path}?limit=${size}&page=${page}`);
  const items = itemsIn(connection.forge, key ? fieldOf(answer, key) : answer);
  return { items, isLast: items.length < size };
}

/** Stops early once it has `most` items, and then `isLast` is false. */
export async function getPages(connection: Connection, path: string, most: number, key?: string): Promise<Page> {
  const all: Item[] = [];
  for (let page = 1;; page++) {
    const { items, isLast } = await getPage(connection, path, page, key);
    all.push(...items);
    if (isLast || all.length >= most) return { items: all, isLast };
  }
}
