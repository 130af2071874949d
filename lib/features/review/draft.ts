import type { Repo } from "../../git/repository.ts";
import { checksum } from "../../system/checked_file.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { removeTree, writeAtomically } from "../../system/files.ts";
import { newId } from "../../system/id.ts";
import { acquireLock } from "../../system/lock.ts";
import { compareText } from "../../system/text.ts";
import { quoteAt, reanchor } from "./anchors.ts";
import { keepReview, readVersioned, REVIEW_VERSION } from "./archive.ts";
import type { Comment, Draft, DraftComment, Review, ReviewDocument, Verdict } from "./model.ts";

/** The comments of a review under way. Each change is on disk at once, for the next review of the same subject to find. */
export class DraftStore implements Disposable {
  private constructor(
    private readonly repo: Repo,
    private readonly document: ReviewDocument,
    private readonly path: string,
    private readonly lock: Deno.FsFile,
    public draft: Draft,
  ) {}

  /** `subject` tells this branch or plan from all others. */
  static async open(repo: Repo, document: ReviewDocument, subject: string): Promise<DraftStore> {
    const stem = repo.statePath("reviews", "drafts", `${document.kind}-${checksum(subject).toString(16)}`);
    const lock = await acquireLock(`${stem}.lock`, {
      onWait(): never {
        throw new WtError(`${document.name} is being reviewed already`, "Finish that review, or stop it with Ctrl-C.");
      },
    });
    try {
      const { summary = "", comments = [] } = readVersioned<Draft>(`${stem}.json`) ?? {};
      // One plan can be reached under several names.
      const named = comments.map((comment) => document.kind === "plan" ? { ...comment, file: document.name } : comment);
      const draft = { summary, comments: named.map((comment) => reanchor(document, comment)) };
      return new DraftStore(repo, document, `${stem}.json`, lock, draft);
    } catch (error) {
      lock.close();
      throw error;
    }
  }

  /** The comments that say something. */
  get written(): DraftComment[] {
    return this.draft.comments.filter(({ text }) => text.trim() !== "");
  }

  /** Of a comment that exists, only the text changes. */
  putComment(id: string, given: Omit<Comment, "quote">): DraftComment {
    const { comments } = this.draft;
    const known = comments.find((comment) => comment.id === id);
    const quote = known?.quote ?? quoteAt(this.document, given);
    if (quote === undefined) throw new UsageError(`${given.file} has no such lines`);
    const comment = { ...known ?? given, id, quote, text: given.text };
    this.save({ comments: known ? comments.with(comments.indexOf(known), comment) : [...comments, comment] });
    return comment;
  }

  deleteComment(id: string): void {
    this.save({ comments: this.draft.comments.filter((comment) => comment.id !== id) });
  }

  save(change: Partial<Draft>): void {
    this.draft = { ...this.draft, ...change };
    writeAtomically(this.path, JSON.stringify({ version: REVIEW_VERSION, name: this.document.name, ...this.draft }));
  }

  /** Moves the draft into the archive. */
  submit(verdict: Verdict): Review {
    const { kind, name } = this.document;
    const summary = this.draft.summary.trim();
    const comments = this.written.map(({ id: _, ...comment }) => ({ ...comment, text: comment.text.trim() }))
      .sort((a, b) => compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0));
    if (verdict === "changes_requested" && comments.length === 0 && summary === "") {
      throw new UsageError("Say what should change, in a comment or in the summary.");
    }
    const time = new Date().toISOString();
    const review: Review = { version: REVIEW_VERSION, id: newId(), time, kind, name, verdict, summary, comments };
    keepReview(this.repo, review);
    removeTree(this.path);
    return review;
  }

  [Symbol.dispose](): void {
    this.lock.close();
  }
}
