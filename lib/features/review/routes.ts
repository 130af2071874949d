// What the page can ask for, relative to its own URL.
import { limiter } from "../../system/async.ts";
import { UsageError } from "../../system/errors.ts";
import type { Env } from "../../system/process.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import type { Courier } from "./delivery.ts";
import type { DraftStore } from "./draft.ts";
import { feedbackOf } from "./feedback.ts";
import { keepLayout, readLayout } from "./layout.ts";
import type {
  ChangedFile,
  Comment,
  Delivery,
  Opening,
  Receipt,
  Review,
  ReviewDocument,
  Scope,
  Verdict,
} from "./model.ts";
import { ASSETS } from "./page/assets.ts";
import type { Subject } from "./subject.ts";

export interface Outcome {
  review: Review;
  delivery?: Delivery;
}

export interface Desk {
  subject: Subject;
  drafts: DraftStore;
  env: Env;
  /** For a request that names none. */
  scope: Scope;
  courier?: Courier;
  submit(verdict: Verdict): Promise<Outcome>;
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
  const since = (side === "old" && fields.since === true) || undefined;
  return { file, side, line: line as number | null, end_line: end_line as number | null, since, text: textOf(fields) };
}

function filesOf(document: ReviewDocument): ChangedFile[] {
  return document.kind === "diff" ? document.files : [];
}

export class Routes {
  /** Set once the review is submitted, and delivered if it is to be. */
  outcome: Outcome | undefined;
  /** Changes are made one at a time, in the order of their arrival. */
  private readonly inTurn = limiter(1);
  /** The number of the last change that each tab made to each path. */
  private readonly order = new Map<string, number>();

  constructor(private readonly desk: Desk) {}

  async answer(request: Request, path: string): Promise<Response> {
    const { method, url } = request;
    const asset = method === "GET" && ASSETS.get(path);
    if (asset) return new Response(asset.text, { headers: { "content-type": asset.type } });
    const body = parseJson(await request.text());
    if (method !== "GET" && this.wasOvertaken(request, path)) return Response.json({});
    const scope = (new URL(url).searchParams.get("scope") ?? this.desk.scope) === "since" ? "since" : "whole";
    // A file is named by its position in the review, so no other can be asked for.
    const file = filesOf(this.documentIn(scope))[Number(/^\w+\/(\d+)$/.exec(path)?.[1])];
    const result = method === "GET"
      ? await this.read(path, scope, file)
      : await this.inTurn(() => this.change(`${method} ${path}`, isRecord(body) ? body : {}, file));
    return result === undefined ? new Response("There is no such page.", { status: 404 }) : Response.json(result);
  }

  /** Resolves when the changes under way are made. */
  idle(): Promise<void> {
    return this.inTurn(() => Promise.resolve());
  }

  /** A closing tab sends its last change without waiting for the one before, which may then arrive later. */
  private wasOvertaken({ headers }: Request, path: string): boolean {
    const [tab, number] = headers.get("wt-order")?.split(" ") ?? [];
    const key = `${tab} ${path}`;
    if (Number(number) < (this.order.get(key) ?? 0)) return true;
    this.order.set(key, Number(number));
    return false;
  }

  private documentIn(scope: Scope): ReviewDocument {
    const { since, whole } = this.desk.subject;
    return scope === "since" && since ? since : whole;
  }

  private opening(scope: Scope): Opening {
    const document = this.documentIn(scope);
    const { subject, drafts: { draft: { viewed, ...draft } }, env, courier } = this.desk;
    const versions = new Map(viewed);
    return {
      document,
      draft,
      scope: subject.since && scope,
      last: subject.last,
      viewed: filesOf(document).map(({ path }) =>
        versions.has(path) && (versions.get(path) === subject.versionOf(path) || "changed")
      ),
      layout: readLayout(env),
      sends: courier !== undefined,
    };
  }

  private async read(path: string, scope: Scope, file?: ChangedFile): Promise<unknown> {
    if (path === "review") return this.opening(scope);
    if (path === "agent") return this.desk.courier?.probe();
    if (!file) return undefined;
    const { colouredLines, coloursOf } = await import("./colours.ts");
    if (path.startsWith("colours/")) return coloursOf(file);
    const lines = path.startsWith("lines/") ? await this.desk.subject.linesOf(file.path) : undefined;
    return lines && colouredLines(file.path, lines);
  }

  private async change(route: string, fields: Fields, file?: ChangedFile): Promise<unknown> {
    const { drafts, env } = this.desk;
    const [, method, id] = /^(PUT|DELETE) comments\/([\w-]{1,64})$/.exec(route) ?? [];
    if (this.outcome) throw new UsageError("The review has been submitted.");
    if (route === "POST submit") return await this.submit(fields);
    if (id && method === "PUT") return await drafts.putComment(id, commentOf(fields));
    if (id) drafts.deleteComment(id);
    else if (route === "PUT summary") drafts.save({ summary: textOf(fields) });
    else if (route === "PUT layout") keepLayout(env, fields.layout === "split" ? "split" : "unified");
    else if (file && route.startsWith("PUT viewed/")) drafts.markViewed(file.path, fields.viewed === true);
    else return undefined;
    return {};
  }

  private async submit({ verdict }: Fields): Promise<Receipt> {
    if (verdict !== "approved" && verdict !== "changes_requested") {
      throw new UsageError("The verdict is either approved or changes_requested.");
    }
    const { review, delivery } = this.outcome = await this.desk.submit(verdict);
    return { id: review.id, count: review.comments.length, feedback: feedbackOf(review), delivery };
  }
}
