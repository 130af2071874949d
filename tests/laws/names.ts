// The paths of a generated world. Names and contents are bytes here: strings with one character for each byte.
import { Buffer } from "node:buffer";

export const toBytes = (text: string) => Buffer.from(text).toString("latin1");
export const toText = (bytes: string) => Buffer.from(bytes, "latin1").toString();

export const MAIN = "repo";
export const FILTERED = "plot.nb";
export const SUBMODULE = "sub";
export const NESTED = "vendor";

/** Paths that collide with each other, and with no other family. */
export const FAMILIES = [
  ["a.txt"],
  ["b.txt"],
  [FILTERED],
  ["dir/c.txt", "dir/deep/d.txt", "dir"],
  ["shape", "shape/inner"],
  ["-dash"],
  [toBytes("sp ace/ü 日本")],
  [`quo"te'\\`],
  ["new\nline"],
  [":(glob)*"],
];

/** A command may refuse such names, so only some worlds have them. */
export const NOT_UTF8 = ["lat\xefn", "lat\xefn/\xff"];

export const IGNORE_RULES = ".env\n*.log\ncache\n";
export const IGNORED = [
  ...[".env", "debug.log", "caf\xe9.log", "two\nlines.log", "dir/trace.log", "shape/run.log"],
  ...["cache", "cache/blob", "cache/deep/blob"],
];

export const OTHERS = {
  large: "large.log",
  fresh: "fresh.txt",
  late: "late.txt",
  merged: "merged.txt",
  locked: "locked/inside.txt",
  library: "library.txt",
};

const KNOWN = new Set(
  [FAMILIES, NOT_UTF8, IGNORED, Object.values(OTHERS), SUBMODULE, NESTED, ".gitignore", ".gitattributes", ".gitmodules"]
    .flat(2).flatMap((path) => path.split("/")),
);

/** In a conflict between a file and a folder, git adds `~<side>` to the name. */
export function isGeneratedName(name: string) {
  return KNOWN.has(name.replace(/~.*/s, ""));
}

export function isIgnored(path: string) {
  return /(^|\/)(\.env$|cache(\/|$))|\.log$/.test(path);
}

export function isWithin(path: string, folder: string) {
  return path === folder || path.startsWith(`${folder}/`);
}

export function collide(one: string, other: string) {
  return isWithin(one, other) || isWithin(other, one);
}

export function show(bytes: string) {
  return JSON.stringify(bytes).replace(/[\x7f-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
}

/** A format from which the shell's `printf` gives exactly these bytes. */
export function printfFormat(bytes: string) {
  return `'${bytes.replace(/[^\w .:/]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`)}'`;
}
