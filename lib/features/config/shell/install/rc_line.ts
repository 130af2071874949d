// Adds one line to a start-up file and takes it out again. The file is never decoded, so no byte of it can change.
// The line's closing comment records what else came with it, so uninstalling needs no other record.
import { decodeText, encodeText, type Encoding } from "../../../../system/encoding.ts";

const CREATED = ", with this file";
const NOTE = `${CREATED}|, with ([12]) line breaks? above`;

function signature(commandName: string): string {
  return ` # Added by ${commandName} config shell install`;
}

function widthOf(encoding: Encoding): number {
  return encoding === "utf-8" ? 1 : 2;
}

/** One character for each code unit, valid or not, so that an index is also a position in the file. */
function codeUnits(bytes: Uint8Array, encoding: Encoding): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from(
    { length: Math.floor(bytes.length / widthOf(encoding)) },
    (_, index) =>
      String.fromCharCode(
        encoding === "utf-8" ? view.getUint8(index) : view.getUint16(index * 2, encoding === "utf-16le"),
      ),
  ).join("");
}

function spliced(bytes: Uint8Array, encoding: Encoding, start: number, end: number, text: string): Uint8Array {
  return Uint8Array.from([
    ...bytes.subarray(0, start * widthOf(encoding)),
    ...encodeText({ text, encoding, byteOrderMark: false }),
    ...bytes.subarray(end * widthOf(encoding)),
  ]);
}

/** The content with `code` as its last line. `undefined` stands for a file that does not exist. */
export function withLine(content: Uint8Array | undefined, code: string, commandName: string): Uint8Array {
  const bytes = content ?? new Uint8Array();
  const { encoding } = decodeText(bytes);
  const text = codeUnits(bytes, encoding);
  const lineBreak = /\r\n[^\n]*$/.test(text) ? "\r\n" : "\n";
  const unfinished = text !== "" && !text.endsWith("\n");
  // A last line that ends in a continuation mark would swallow the new one.
  const continued = /[\\`^]\r?\n?$/.test(text);
  const breaks = Number(unfinished) + Number(continued);
  const note = !content ? CREATED : ["", ", with 1 line break above", ", with 2 line breaks above"][breaks];
  const addition = `${lineBreak.repeat(breaks)}${code}${signature(commandName)}${note}${lineBreak}`;
  return spliced(bytes, encoding, text.length, text.length, addition);
}

interface AddedLine {
  encoding: Encoding;
  start: number;
  end: number;
  createdFile: boolean;
}

function findIn(bytes: Uint8Array, encoding: Encoding, commandName: string): AddedLine | undefined {
  const text = codeUnits(bytes, encoding);
  const lineStart = "(?<=^|\\n|^\ufeff|^\xef\xbb\xbf)";
  const line = `if [^\\n]* config shell init [^\\n#]*${
    signature(commandName).replaceAll(".", "\\.")
  }(${NOTE})?(\\r?\\n|$)`;
  const match = new RegExp(lineStart + line).exec(text);
  if (!match) return undefined;
  const [whole, note, breaks = "0", lineBreak = ""] = match;
  const end = match.index + whole.length;
  const above = lineBreak.repeat(Number(breaks));
  // Once the user has added lines below, the breaks are what keeps those apart from the lines above.
  const spare = end === text.length && text.endsWith(above, match.index);
  return { encoding, start: match.index - (spare ? above.length : 0), end, createdFile: note === CREATED };
}

function findLine(bytes: Uint8Array, commandName: string): AddedLine | undefined {
  // A file of a single byte shows its encoding only after the line has been added.
  return findIn(bytes, decodeText(bytes).encoding, commandName) ?? findIn(bytes, "utf-8", commandName);
}

export function hasLine(content: Uint8Array | undefined, commandName: string): boolean {
  return content !== undefined && findLine(content, commandName) !== undefined;
}

/** The content as it would be had the line never been added; `undefined` if there would be no file. */
export function withoutLine(content: Uint8Array | undefined, commandName: string): Uint8Array | undefined {
  const line = content && findLine(content, commandName);
  if (!content || !line) return content;
  const rest = spliced(content, line.encoding, line.start, line.end, "");
  return rest.length === 0 && line.createdFile ? undefined : withoutLine(rest, commandName);
}

/** The names under which install has added a line. */
export function namesInstalledIn(text: string): string[] {
  return [...new Set([...text.matchAll(new RegExp(signature("([\\w.-]+)"), "g"))].map(([, name = ""]) => name))];
}

/** Whether the file would no longer parse without that line. */
function holdsItsPlace(lines: string[], index: number): boolean {
  const code = (line: string): string => line.replace(/(^|\s)#.*/, "").trim();
  const [above = "", below = ""] = [
    lines.slice(0, index).map(code).findLast(Boolean),
    lines.slice(index + 1).map(code).find(Boolean),
  ];
  return /(&&|\||\\)$/.test(above) ||
    (/(\b(then|do|else)|[{(])$/.test(above) && /^((fi|done|else|elif)\b|[})])/.test(below));
}

/** The content without some whole lines, and without the blank line that set each apart. A block's only line stays. */
export function withoutLines(content: Uint8Array, goes: (line: string) => boolean): Uint8Array {
  const { encoding } = decodeText(content);
  const [, mark = "", text = ""] = /^(\ufeff|\xef\xbb\xbf)?(.*)$/s.exec(codeUnits(content, encoding)) ?? [];
  const lines = text.split(/(?<=\n)/);
  const index = lines.findIndex((line, index) => goes(line.trimEnd()) && !holdsItsPlace(lines, index));
  if (index < 0) return content;
  const first = lines[index - 1]?.trim() === "" && !lines[index + 1]?.trim() ? index - 1 : index;
  const startOf = (line: number): number => mark.length + lines.slice(0, line).join("").length;
  return withoutLines(spliced(content, encoding, startOf(first), startOf(index + 1), ""), goes);
}

export function hasRemovableLine(content: Uint8Array | undefined, goes: (line: string) => boolean): boolean {
  return content !== undefined && withoutLines(content, goes).length < content.length;
}
