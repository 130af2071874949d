import { eastAsianWidth } from "../deps/width.ts";
import { lazy } from "../system/async.ts";
import type { Span } from "./style.ts";

/** Latin text and wt's own symbols: one column each. Anything else needs the segmenter, which is slow to load. */
const NARROW = /^[\x20-\x7e\xa1-\xac\xae-\u024f·–…↑↓↕↻⇅⇡⇣∅⊂⊞⊟⊘⚐⚑✗✘⤴⤵─│]*$/;

const segmenter: () => Intl.Segmenter = lazy(() => new Intl.Segmenter());

function graphemes(text: string): string[] {
  return NARROW.test(text) ? [...text] : Array.from(segmenter().segment(text), ({ segment }) => segment);
}

function graphemeWidth(grapheme: string): number {
  if (/^[\p{Mn}\p{Me}\p{Cf}\p{Cc}]+$/u.test(grapheme)) return 0;
  return /\p{Emoji_Presentation}|\ufe0f/u.test(grapheme) ? 2 : eastAsianWidth(grapheme.codePointAt(0) ?? 0);
}

/** How many terminal columns a text takes. */
export function textWidth(text: string): number {
  return NARROW.test(text) ? text.length : graphemes(text).reduce((sum, grapheme) => sum + graphemeWidth(grapheme), 0);
}

export function spansWidth(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + textWidth(span.text), 0);
}

/** Cuts spans to a width, ending in `…` if anything was cut. */
export function truncate(spans: readonly Span[], width: number): Span[] {
  if (spansWidth(spans) <= width) return [...spans];
  const kept: Span[] = [];
  let room = width - 1;
  for (const span of spans) {
    let text = "";
    for (const grapheme of graphemes(span.text)) {
      room -= textWidth(grapheme);
      if (room < 0) return [...kept, { ...span, text: width > 0 ? `${text}…` : "" }];
      text += grapheme;
    }
    kept.push(span);
  }
  return kept;
}

/** Cuts or pads spans to exactly a width. */
export function fit(spans: readonly Span[], width: number): Span[] {
  const cut = truncate(spans, width);
  return [...cut, { text: " ".repeat(Math.max(0, width - spansWidth(cut))) }];
}
