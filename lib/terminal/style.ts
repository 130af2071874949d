import { visible } from "../system/text.ts";

const CODES = {
  bold: 1,
  dim: 2,
  inverse: 7,
  red: 31,
  green: 32,
  yellow: 33,
  blue: 34,
  magenta: 35,
  cyan: 36,
} as const;

export type Style = keyof typeof CODES;

/** Text that knows its style, so that it can be measured and cut before any escape code is added. */
export interface Span {
  text: string;
  style?: Style;
  /** Makes it a hyperlink. */
  url?: string;
}

export function paint(text: string, style: Style | undefined, color: boolean): string {
  return color && style && text !== "" ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
}

/** Only a plain web address becomes a link. */
export function hyperlink(text: string, url: string | undefined): string {
  return url && /^https?:\/\/[!-~]+$/.test(url) ? `\x1b]8;;${url}\x1b\\${text}\x1b]8;;\x1b\\` : text;
}

export function paintSpans(spans: readonly Span[], color: boolean): string {
  return spans.map(({ text, style, url }) => {
    const painted = paint(visible(text), style, color);
    return color ? hyperlink(painted, url) : painted;
  }).join("");
}
