// The shapes that the page's scripts share. The browser never loads this file.
import type { Place } from "../model.ts";

export type * from "../model.ts";

/** The first and the last of some stops. */
export type Span = [first: number, last: number];

/** A file of a diff, or a heading of a plan. */
export interface Section {
  /** Its first stop. */
  start: number;
  /** What the list of contents shows for it. */
  label: HTMLElement;
}

/** A passage of a plan, with its first and last line. */
export interface Block {
  element: HTMLElement;
  line: number;
  end: number;
}

/** A diff or a plan, as a numbered series of stops: the things that take a comment. Each has `data-stop`. */
export interface View {
  /** It gets an `expanded` event when more stops are shown. */
  root: HTMLElement;
  length: number;
  sections: Section[];
  contentsTitle: string;
  totals: (Node | string)[];
  hint: string;
  /** A diff's rows appear with the first call. */
  layOut?(split: boolean): void;
  /** Each acts at a stop, and returns where the cursor goes. */
  keys: Record<string, (stop: number) => number>;
  /** Draws the stop first, if need be. */
  element(stop: number): HTMLElement;
  /** Without those that lie in a gap. */
  elements(span: Span): HTMLElement[];
  /** The neighbouring stop, passing over what is hidden. It may be out of range. */
  next(stop: number, direction: number): number;
  /** Unfolds what hides a stop. */
  uncover(stop: number): void;
  /** Brings a comment's lines onto the page, for `spanOf` to find. */
  prepare(place: Place): Promise<void> | void;
  /** The stops that can share a range with this one. */
  reach(stop: number): Span;
  placeOf(span: Span): Place;
  spanOf(place: Place): Span | undefined;
  /** Puts a comment's card after a stop. */
  attach(card: HTMLElement, stop: number): void;
}
