// What the page can ask for, relative to its own URL.
import { UsageError } from "../../system/errors.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import type { DraftStore } from "./draft.ts";
import type { Comment, Review, ReviewDocument } from "./model.ts";
import { ASSETS } from "./page/assets.ts";

export interface Desk {
  document: ReviewDocument;
  drafts: DraftStore;
  /** The number of the last change that each tab made to each path. */
  order: Map<string, number>;
  /** Set once it is submitted. */
  review?: Review;
}

type Fields = Record<string, unknown>;

function textOf({ text }: Fields): string {
  if (typeof text === "string") return text;
  throw new UsageError("The text is missing.");
}

function commentOf(fields: Fields): Omit<Comment, "quote"> {
  const { file, side, line = null, end_line = line } = fields;
  const numbered = [line, end_line].every(Number.isInteger) || (line === null && end_line === null);
  if (typeof file !== "string" || (side !== "old" && side !== "new") || !numbered) {
    throw new UsageError("A comment needs a file, a side and its lines.");
  }
  return { file, side, line: line as number | null, end_line: end_line as number | null, text: textOf(fields) };
}

function change(desk: Desk, route: string, fields: Fields): unknown {
  const { drafts } = desk;
  const [, method, id] = /^(PUT|DELETE) comments\/([\w-]{1,64})$/.exec(route) ?? [];
  if (desk.review) throw new UsageError("The review has been submitted.");
  if (id && method === "PUT") return drafts.putComment(id, commentOf(fields));
  if (id) drafts.deleteComment(id);
  else if (route === "PUT summary") drafts.save({ summary: textOf(fields) });
  else if (route !== "POST submit") return undefined;
  else if (fields.verdict === "approved" || fields.verdict === "changes_requested") {
    desk.review = drafts.submit(fields.verdict);
  } else throw new UsageError("The verdict is either approved or changes_requested.");
  return { id: desk.review?.id };
}

/** A closing tab sends its last change without waiting for the one before, which may then arrive later. */
function wasOvertaken({ order }: Desk, { headers }: Request, path: string): boolean {
  const [tab, number] = headers.get("wt-order")?.split(" ") ?? [];
  const key = `${tab} ${path}`;
  if (Number(number) < (order.get(key) ?? 0)) return true;
  order.set(key, Number(number));
  return false;
}

async function read({ document, drafts }: Desk, path: string): Promise<unknown> {
  if (path === "review") return { document, draft: drafts.draft };
  const file = document.kind === "diff" && document.files[Number(/^colours\/(\d+)$/.exec(path)?.[1])];
  return file ? (await import("./colours.ts")).coloursOf(file) : undefined;
}

export async function answer(desk: Desk, request: Request, path: string): Promise<Response> {
  const { method } = request;
  const asset = method === "GET" && ASSETS.get(path);
  if (asset) return new Response(asset.text, { headers: { "content-type": asset.type } });
  const body = parseJson(await request.text());
  if (method !== "GET" && wasOvertaken(desk, request, path)) return Response.json({});
  const result = method === "GET"
    ? await read(desk, path)
    : change(desk, `${method} ${path}`, isRecord(body) ? body : {});
  return result === undefined ? new Response("There is no such page.", { status: 404 }) : Response.json(result);
}
