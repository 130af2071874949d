// Lines of text whose only escape codes are colours.
import { visible } from "../../../system/text.ts";
import { spansWidth, textWidth, truncate } from "../../../terminal/width.ts";

const COLOR = /(\x1b\[[0-9;:]*m)/;
const OTHER_CODES = /\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)|\x1b\[[0-?]*[ -/]*[@-ln-~]/g;
const LONGEST_LINE = 4000;

/** Splits foreign text into lines. Colours stay if allowed; no other code can act. */
export function harmlessLines(text: string, color: boolean): string[] {
  return text.replace(OTHER_CODES, "").trimEnd().split(/\r?\n/).map((line) =>
    line.slice(0, LONGEST_LINE).replaceAll("\t", "    ").split(COLOR)
      .map((part, index) => index % 2 === 0 ? visible(part) : color ? part : "").join("")
  );
}

/** Cuts or pads a line to exactly a width. */
export function fitColored(line: string, width: number): string {
  const parts = line.split(COLOR);
  let [fitted, room] = ["", width];
  for (const [index, text] of parts.entries()) {
    if (index % 2 === 1) fitted += text;
    else if (room > 0) {
      const cut = truncate([{ text }], room);
      fitted += cut[0]?.text ?? "";
      room -= spansWidth(cut);
      if (cut[0]?.text !== text) break;
    }
  }
  return fitted + (parts.length > 1 ? "\x1b[0m" : "") + " ".repeat(Math.max(0, room));
}

/** Breaks plain text at spaces. */
export function wrap(text: string, width: number): string[] {
  return text.split(/\r?\n/).flatMap((paragraph) => {
    const [first = "", ...words] = paragraph.split(" ");
    const lines = [first];
    for (const word of words) {
      if (textWidth(`${lines.at(-1)} ${word}`) > width) lines.push(word);
      else lines[lines.length - 1] += ` ${word}`;
    }
    return lines;
  });
}
