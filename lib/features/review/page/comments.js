// @ts-check
/** @import { Comment, DraftComment, Span, View } from "./types.ts" */
/** @import { Cursor } from "./cursor.js" */
/** @import { Margin } from "./margin.js" */
/** @import { Outbox } from "./outbox.js" */
import { createCard } from "./card.js";
import { byId } from "./dom.js";

/**
 * @typedef {object} Note A comment on the page.
 * @property {DraftComment} comment
 * @property {Span | undefined} span Missing if its lines are gone, or belong to the other scope.
 * @property {HTMLElement} card
 * @property {HTMLTextAreaElement} box
 */

/** The draft's comments: it shows them, and saves each change. */
export class Comments {
  /** @type {Set<Note>} */
  #notes = new Set();
  #margin;
  #view;
  #cursor;
  #outbox;
  onChange = () => {};

  /**
   * @param {View} view
   * @param {Cursor} cursor
   * @param {Margin} margin
   * @param {Outbox} outbox
   * @param {DraftComment[]} saved
   */
  constructor(view, cursor, margin, outbox, saved) {
    this.#view = view;
    this.#cursor = cursor;
    this.#margin = margin;
    this.#outbox = outbox;
    view.root.addEventListener("expanded", () => this.#markAll());
    for (const comment of saved.filter(({ text }) => text.trim() !== "")) {
      this.#show(comment, comment.outdated ? undefined : view.spanOf(comment));
    }
  }

  /** Those that say something. */
  get written() {
    return [...this.#notes].filter(({ comment }) => comment.text.trim() !== "");
  }

  /** Starts a comment on the selected stops. The server hears of it at the first keystroke. */
  begin() {
    const { span } = this.#cursor;
    if (!span) return;
    for (const note of this.#notes) this.#dropIfBlank(note);
    const place = this.#view.placeOf(span);
    this.#focus(this.#show({ ...place, id: crypto.randomUUID(), quote: "", text: "" }, span));
  }

  /**
   * Makes a comment of the last round one of this round too, unless it is already.
   * @param {Comment} again
   */
  repeat(again) {
    const isSame = (/** @type {Note} */ { comment: { text, file, line } }) =>
      text === again.text && file === again.file && line === again.line;
    const note = this.written.find(isSame) ??
      this.#show({ ...again, id: crypto.randomUUID() }, this.#view.spanOf(again));
    this.#save(note.comment);
    this.#focus(note);
  }

  /** @param {DraftComment} comment */
  #save({ id, file, side, line, end_line, since, text }) {
    this.#outbox.send("PUT", `comments/${id}`, { file, side, line, end_line, since, text });
    this.onChange();
  }

  /** Edits the comment at the cursor. */
  edit() {
    const [stop = -1] = this.#cursor.span ?? [];
    const here = this.written.filter(({ span }) => span && span[0] <= stop && stop <= span[1]);
    const note = here.find(({ span }) => span?.[0] === stop) ?? here[0];
    if (note) this.#focus(note);
  }

  /** @param {Note} note */
  #focus({ card, box, span }) {
    if (span) this.#view.uncover(span[1]);
    box.focus({ preventScroll: true });
    this.#margin.reveal(card);
  }

  /**
   * @param {DraftComment} comment
   * @param {Span | undefined} span
   */
  #show(comment, span) {
    /** @param {string} text */
    const onText = (text) => {
      comment.text = text;
      this.#save(comment);
    };
    const onDone = () => {
      this.#dropIfBlank(note);
      if (span) this.#cursor.moveTo(span[1]);
      else note.box.blur();
    };
    /** @type {Note} */
    const note = { comment, span, ...createCard(comment, { apart: !span, onText, onDone }) };
    this.#notes.add(note);
    if (span) {
      this.#view.attach(note.card, span[1]);
      this.#margin.add(note.card, this.#view.element(span[0]));
      this.#mark(span, true);
      note.card.addEventListener("focusin", () => this.#cursor.select(...span));
    } else byId(comment.outdated ? "outdated" : "elsewhere").append(note.card);
    return note;
  }

  /** @param {Note} note */
  #dropIfBlank(note) {
    if (note.comment.text.trim() !== "") return;
    this.#notes.delete(note);
    this.#margin.remove(note.card);
    this.#outbox.send("DELETE", `comments/${note.comment.id}`);
    if (note.span) this.#mark(note.span, false);
    this.#markAll();
  }

  #markAll() {
    for (const { span } of this.#notes) if (span) this.#mark(span, true);
  }

  /**
   * @param {Span} span
   * @param {boolean} commented
   */
  #mark(span, commented) {
    for (const element of this.#view.elements(span)) element.classList.toggle("commented", commented);
  }
}
