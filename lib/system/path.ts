// Importing node:path costs 0.4 of an empty Deno start, on every command. These few functions are all that wt needs.
// Paths use forward slashes on every system, as git's do.

export const isWindows: boolean = Deno.build.os === "windows";

const ROOT = isWindows ? /^(?:[A-Za-z]:\/|\/\/[^/]+\/[^/]+\/?|\/)/ : /^\//;

/** Most paths have nothing to normalise, and taking them apart would be much of a command's own time. */
const UNTIDY = isWindows ? /^/ : /^$|\/\/|\/$|(?:^|\/)\.\.?(?:\/|$)/;

function withSlashes(path: string): string {
  if (!isWindows) return path;
  return path.replaceAll("\\", "/").replace(/^\/\/\?\/(UNC\/)?/, (_, share) => share ? "//" : "")
    .replace(/^[a-z](?=:\/)/, (drive) => drive.toUpperCase());
}

function rootOf(path: string): string {
  return ROOT.exec(withSlashes(path))?.[0] ?? "";
}

function partsOf(path: string): string[] {
  return withSlashes(path).slice(rootOf(path).length).split("/").filter((part) => part !== "" && part !== ".");
}

export function isAbsolute(path: string): boolean {
  return rootOf(path) !== "";
}

/** Joins and normalises, without looking at the disk. */
export function join(first: string, ...rest: string[]): string {
  const plain = rest.length === 0 ? first : `${first}/${rest.join("/")}`;
  if (first !== "" && !UNTIDY.test(plain)) return plain;
  const whole = rest.length === 0 ? first : [first.replace(/\/$/, ""), ...rest].join("/");
  const root = rootOf(first);
  const parts: string[] = [];
  for (const part of partsOf(whole)) {
    if (part !== "..") parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (root === "") parts.push(part);
  }
  return root + parts.join("/") || ".";
}

export function resolve(base: string, path: string): string {
  // On Windows, `/x` lies on the drive of the folder that it starts from.
  if (isWindows && rootOf(path) === "/") return join(rootOf(base) || "/", ...partsOf(path));
  return isAbsolute(path) ? join(path) : join(base, path);
}

export function dirname(path: string): string {
  const slash = path.lastIndexOf("/");
  if (!UNTIDY.test(path)) return slash < 0 ? "." : path.slice(0, slash) || "/";
  return rootOf(path) + partsOf(path).slice(0, -1).join("/") || ".";
}

export function basename(path: string): string {
  return UNTIDY.test(path) ? partsOf(path).at(-1) ?? "" : path.slice(path.lastIndexOf("/") + 1);
}

/** The way from one absolute path to another; empty when they are the same. */
export function relative(from: string, to: string): string {
  if (rootOf(from) !== rootOf(to)) return to;
  const [source, target] = [partsOf(from), partsOf(to)];
  let shared = 0;
  while (shared < source.length && source[shared] === target[shared]) shared++;
  return [...source.slice(shared).map(() => ".."), ...target.slice(shared)].join("/");
}

/** Whether `path` is `folder` or lies beneath it. */
export function contains(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

/** The folders above a path, nearest first. */
export function* ancestors(path: string): Generator<string> {
  for (let child = path, up = dirname(path); up !== child; child = up, up = dirname(up)) {
    if (up !== ".") yield up;
  }
}
