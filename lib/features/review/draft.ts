import { checksum } from "../../system/checked_file.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { removeTree, writeAtomically } from "../../system/files.ts";
import { newId } from "../../system/id.ts";
import { acquireLock } from "../../system/lock.ts";
import { join } from "../../system/path.ts";
import { compareText } from "../../system/text.ts";
import { quoteAt, reanchor } from "./anchors.ts";
import { keepReview, readVersioned, REVIEW_VERSION } from "./archive.ts";
import type { Comment, Draft, DraftComment, Review, Verdict } from "./model.ts";
import { viewedIn } from "./rounds.ts";
import type { Subject } from "./subject.ts";

/** The comments of a review under way. Each change is on disk at once, for the next review of the same subject to find. */
export class DraftStore implements Disposable {
  private constructor(
    private readonly folder: string,
    private readonly subject: Subject,
    /** The draft's files begin with this, and are this process's alone. */
    readonly stem: string,
    private readonly lock: Deno.FsFile,
    public draft: Draft,
  ) {}

  static async open(folder: string, subject: Subject): Promise<DraftStore> {
    const { kind, name } = subject.whole;
    const stem = join(folder, "drafts", `${kind}-${checksum(subject.key).toString(16)}`);
    const lock = await acquireLock(`${stem}.lock`, {
      onWait(): never {
        throw new WtError(`${name} is being reviewed already`, "Finish that review, or stop it with Ctrl-C.");
      },
    });
    try {
      const stored = readVersioned<Draft>(`${stem}.json`);
      const comments: DraftComment[] = [];
      for (const comment of stored?.comments ?? []) {
        // One plan can be reached under several names.
        comments.push(await reanchor(subject, kind === "plan" ? { ...comment, file: name } : comment));
      }
      const viewed = viewedIn(stored?.viewed ?? subject.round?.viewed);
      return new DraftStore(folder, subject, stem, lock, { summary: stored?.summary ?? "", comments, viewed });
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
  async putComment(id: string, given: Omit<Comment, "quote">): Promise<DraftComment> {
    const { comments } = this.draft;
    const known = comments.find((comment) => comment.id === id);
    const quote = known?.quote ?? await quoteAt(this.subject, given);
    if (quote === undefined) throw new UsageError(`${given.file} has no such lines`);
    const comment = { ...known ?? given, id, quote, text: given.text };
    this.save({ comments: known ? comments.with(comments.indexOf(known), comment) : [...comments, comment] });
    return comment;
  }

  deleteComment(id: string): void {
    this.save({ comments: this.draft.comments.filter((comment) => comment.id !== id) });
  }

  markViewed(path: string, isViewed: boolean): void {
    const others = this.draft.viewed.filter(([other]) => other !== path);
    this.save({ viewed: isViewed ? [...others, [path, this.subject.versionOf(path)]] : others });
  }

  save(change: Partial<Draft>): void {
    this.draft = { ...this.draft, ...change };
    const stored = { version: REVIEW_VERSION, name: this.subject.whole.name, ...this.draft };
    writeAtomically(`${this.stem}.json`, JSON.stringify(stored));
  }

  /** Moves the draft into the archive. */
  submit(verdict: Verdict): Review {
    const { whole: { kind, name }, last } = this.subject;
    const summary = this.draft.summary.trim();
    const comments = this.written.map(({ id: _, ...comment }) => ({ ...comment, text: comment.text.trim() }))
      .sort((a, b) => compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0));
    if (verdict === "changes_requested" && comments.length === 0 && summary === "") {
      throw new UsageError("Say what should change, in a comment or in the summary.");
    }
    const [id, time, previous] = [newId(), new Date().toISOString(), last?.id];
    const review: Review = { version: REVIEW_VERSION, id, time, kind, name, verdict, summary, comments, previous };
    keepReview(this.folder, review);
    removeTree(`${this.stem}.json`);
    return review;
  }

  [Symbol.dispose](): void {
    this.lock.close();
  }
}
