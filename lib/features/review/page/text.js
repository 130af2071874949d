// @ts-check
/** @import { Place } from "./types.ts" */
import { create } from "./dom.js";

/** Control, bidi and zero-width characters, except tabs, line breaks and the joiners that emoji and scripts need. */
const UNSEEN = /((?:(?![\t\n\u200c\u200d])[\p{Cc}\p{Cf}\u2028\u2029])+)/gu;

/** @param {string} characters */
function spell(characters) {
  return [...characters].map((character) => `\\u{${character.codePointAt(0)?.toString(16)}}`).join("");
}

/** @param {string} text */
export function visibleText(text) {
  return text.replace(UNSEEN, spell);
}

/**
 * As `visibleText`, but marked, so that it differs from an escape written in the code.
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function visibleNodes(text) {
  return text.split(UNSEEN).map((part, index) => index % 2 ? create("span", { class: "unseen" }, spell(part)) : part);
}

/** @param {string} name A file's or a branch's. */
export function visibleName(name) {
  return visibleText(name).replace(/[\t\n\u200c\u200d]/gu, spell);
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function plural(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Place} place */
export function describeLines({ side, line, end_line }) {
  if (line === null) return "whole file";
  return (side === "old" ? "deleted " : "") + (end_line === line ? `line ${line}` : `lines ${line}–${end_line}`);
}
