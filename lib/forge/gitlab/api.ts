// GitLab's REST API through `glab api`. glab's other commands retry a rate limit or a server error until the time is up,
// which hides the cause.
import { lazy } from "../../system/async.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import type { Connection, KnownForge } from "../client.ts";
import { explain, responseIn } from "./errors.ts";

export type Item = Record<string, unknown>;
type Query = Record<string, string>;

/** The most that GitLab allows. */
export const PAGE_SIZE = 100;
export const MOST_PAGES = 5;

/** glab fills this in, without the folder that GitLab may be installed under. */
export const PROJECT = "projects/:fullpath";

export interface Api {
  /** The project that `PROJECT` stands for. */
  forge: KnownForge;
  /** Names it to any of glab's commands. Unlike `--hostname`, this takes a port. */
  repoFlag(): Promise<string[]>;
  item(path: string): Promise<Item>;
  page(path: string, query?: Query, page?: number): Promise<Item[]>;
  /** Reads on until the end, `MOST_PAGES`, or a page that holds what is `wanted`. */
  pages(path: string, query: Query, wanted?: (item: Item) => boolean): Promise<Item[]>;
}

/** glab keeps the sign-in for `host:port` under that name, or under `host` with the port in its `api_host`. */
async function urlForGlab({ attempt }: Connection, { url, host }: KnownForge): Promise<string> {
  const name = host.replace(/:\d+$/, "");
  if (name === host) return url;
  const { stdout } = await attempt(["config", "get", "api_host", "--host", name]);
  return stdout.trim().split("/")[0] === host ? url.replace(host, name) : url;
}

export function apiOf(connection: Connection, forge: KnownForge = connection.forge): Api {
  const repoFlag = lazy(async () => forge.name ? ["--repo", await urlForGlab(connection, forge)] : []);
  const get = async (path: string): Promise<unknown> => {
    const result = await connection.attempt(["api", "--include", path, ...await repoFlag()]);
    if (result.code !== 0) throw explain(result, forge);
    return parseJson(responseIn(result).body);
  };
  const item: Api["item"] = async (path) => {
    const answer = await get(path);
    if (isRecord(answer)) return answer;
    throw garbledAnswer(forge);
  };
  const page: Api["page"] = async (path, query = {}, page = 1) => {
    const answer = await get(`${path}?${new URLSearchParams({ ...query, per_page: `${PAGE_SIZE}`, page: `${page}` })}`);
    if (Array.isArray(answer) && answer.every(isRecord)) return answer;
    throw garbledAnswer(forge);
  };
  const pages: Api["pages"] = async (path, query, wanted = () => false) => {
    const items: Item[] = [];
    for (let read = 0; read < MOST_PAGES && items.length === read * PAGE_SIZE && !items.some(wanted); read++) {
      items.push(...await page(path, query, read + 1));
    }
    return items;
  };
  return { forge, repoFlag, item, page, pages };
}
