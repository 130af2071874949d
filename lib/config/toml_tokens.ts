/** A string that never closes runs to the end, or each quote within it would start another search. */
const LONG_STRING = /"""(?:\\[^]?|[^\\])*?(?:"{3,5}|$)|'''[^]*?(?:'{3,5}|$)/;
const STRING = /"(?:\\[^]|[^"\\])*"?|'[^']*'?/;
const COMMENT = /#[^\n]*/;
const WORD = /[^\s"'#[\]{}=,.]+/;
const MARK = /\n+|[[\]{}=,.]/;

const TOKEN = new RegExp([LONG_STRING, STRING, COMMENT, WORD, MARK].map(({ source }) => source).join("|"), "g");

/** Takes any text apart, valid or not, in time proportional to its length. */
export function tomlTokens(text: string): IterableIterator<RegExpExecArray> {
  return text.matchAll(TOKEN);
}
