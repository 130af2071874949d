// The shapes that the page's scripts share. The browser never loads this file.
import type { Comment } from "../model.ts";

export type * from "../model.ts";

export type Place = Pick<Comment, "file" | "side" | "line" | "end_line">;

/** The first and the last of some stops. */
export type Span = [first: number, last: number];

/** A file of a diff, or a heading of a plan. */
export interface Section {
  /** Its first stop. */
  start: number;
  /** What the list of contents shows for it. */
  label: HTMLElement;
}

/** A diff or a plan, as a numbered series of stops: the things that take a comment. Each has `data-stop`. */
export interface View {
  root: HTMLElement;
  length: number;
  sections: Section[];
  contentsTitle: string;
  totals: (Node | string)[];
  hint: string;
  /** Draws the stop first, if need be. */
  element(stop: number): HTMLElement;
  /** The stops that can share a range with this one. */
  reach(stop: number): Span;
  placeOf(span: Span): Place;
  spanOf(place: Place): Span | undefined;
  /** Puts a comment's card after a stop. */
  attach(card: HTMLElement, stop: number): void;
}
