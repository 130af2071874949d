// Judges snapshots. Each function returns what is wrong, one line for each thing.
import { createHash } from "node:crypto";
import { isGeneratedName, isIgnored, isWithin, show } from "./names.ts";
import type { Holdings, Snapshot } from "./snapshot.ts";

/** Paths that a check leaves out. */
export type Exempt = (path: string) => boolean;

/** What someone else did during the run. */
export interface LateWork {
  written: string;
  replaced: string;
  commit?: string;
}

/** Every generated line is unique, so it can be followed through moves, commits and merges. */
function linesOf(content: string) {
  return content.split("\n").filter((line) => line.trim() !== "");
}

function withoutReturn(line: string) {
  return line.replace(/\r$/, "");
}

function linesHeld({ files, blobs }: Holdings, autocrlf = false) {
  const committed = [...blobs.values()].flatMap(linesOf);
  const checkedOut = autocrlf ? committed.map((line) => `${line}\r`) : [];
  return [...files.values()].flatMap(({ content }) => linesOf(content)).concat(committed, checkedOut);
}

/** The law itself: what the start or the writer had, and none of the `places` has. */
export function losses(start: Snapshot, late: LateWork, places: Holdings[], exempt: Exempt, autocrlf: boolean) {
  const held = new Set(places.flatMap((place) => linesHeld(place, autocrlf)));
  const replaced = new Set(linesOf(late.replaced).map(withoutReturn));
  const owed = [
    ...[...start.files].filter(([path]) => !exempt(path)).map(([path, file]) => [`file ${show(path)}`, file.content]),
    ...[...start.blobs].map(([name, content]) => [`blob ${name}`, content]),
    ["the writer's work", late.written],
  ];
  const lostBytes = owed.flatMap(([what, content = ""]) => {
    const lost = linesOf(content).find((line) => !held.has(line) && !replaced.has(withoutReturn(line)));
    return lost === undefined ? [] : [`${what}, with the line ${show(lost)}`];
  });
  const lostCommits = [...start.commits, ...late.commit ? [late.commit] : []]
    .filter((commit) => !places.some(({ commits }) => commits.has(commit)))
    .map((commit) => `${commit === late.commit ? "the writer's " : ""}commit ${commit}`);
  return [...lostBytes, ...lostCommits];
}

function describeFiles({ files }: Snapshot, exempt: Exempt) {
  return [...files].filter(([path]) => !exempt(path)).map(([path, { mode, content }]) => {
    const hash = createHash("sha1").update(content).digest("hex").slice(0, 8);
    return `file ${show(path)} ${mode} ${hash} ${show(content.slice(0, 24))}`;
  });
}

function describeIndexes({ checkouts }: Snapshot, exempt: Exempt) {
  return [...checkouts].filter(([root]) => !exempt(root))
    .flatMap(([root, { index }]) => index.map((entry) => `index of ${root}: ${show(entry)}`));
}

function compare(expected: string[], actual: string[]) {
  return [
    ...expected.filter((line) => !actual.includes(line)).map((line) => `- ${line}`),
    ...actual.filter((line) => !expected.includes(line)).map((line) => `+ ${line}`),
  ];
}

export function differences(expected: Snapshot, actual: Snapshot, exempt: Exempt = () => false) {
  const describe = (snapshot: Snapshot) => [
    ...snapshot.refs,
    ...[...snapshot.checkouts].filter(([root]) => !exempt(root)).map(([root, { head }]) => `HEAD of ${root}: ${head}`),
    ...describeIndexes(snapshot, exempt),
    ...describeFiles(snapshot, exempt),
  ];
  return compare(describe(expected), describe(actual));
}

/** A worktree whose HEAD has not moved must be as it was, and otherwise as an undisturbed run leaves it. */
export function disagreements(root: string, start: Snapshot, undisturbed: Snapshot | undefined, actual: Snapshot) {
  const moved = actual.checkouts.get(root)?.head !== start.checkouts.get(root)?.head;
  const expected = moved ? undisturbed : start;
  if (!expected) return [];
  const elsewhere = (path: string) => !isWithin(path, root);
  const describe = (snapshot: Snapshot) =>
    describeIndexes(snapshot, elsewhere).concat(describeFiles(snapshot, elsewhere));
  return compare(describe(expected), describe(actual)).map((line) => `${line} (the ref is ${moved ? "new" : "old"})`);
}

/** A backup that the command has named is no stray, and nor are the options that `wt merge --continue` takes up. */
export function strays(start: Snapshot, actual: Snapshot, output: string) {
  const nameOf = (path: string) => path.slice(path.lastIndexOf("/") + 1);
  const inWorktrees = [...actual.files.keys(), ...actual.folders]
    .filter((path) => path.includes("/") && !isGeneratedName(nameOf(path)))
    .filter((path) => !(path.includes(".bak.") && output.includes(nameOf(path))));
  const inGit = actual.gitPaths.filter((path) => !path.includes("/refs/") || path.endsWith(".lock"))
    .filter((path) => nameOf(path) !== "wt-merge.json")
    .filter((path) => !start.gitPaths.includes(path) && /\.lock$|te?mp|^\.?wt[-_.]|[-_.]wt\b/.test(nameOf(path)));
  return [...inWorktrees, ...inGit].map(show);
}

/** No world starts with any. */
export function conflictMarkers({ files, blobs }: Snapshot) {
  return [...[...files].map(([path, { content }]) => [path, content] as const), ...blobs]
    .filter(([, content]) => /^<{7} /m.test(content)).map(([name]) => show(name));
}

/** Whether the output gives up this ignored file, by its name or that of a folder above it inside its worktree. */
export function isGivenUp(path: string, start: Snapshot, output: string) {
  const [root = "", ...parts] = path.split("/");
  const tracked = start.checkouts.get(root)?.index.some((entry) => entry.endsWith(`\t${parts.join("/")}`));
  if (tracked || !isIgnored(path)) return false;
  return parts.some((_, depth) => {
    // However wt shows an odd byte, it takes a few characters.
    const name = parts.slice(0, depth + 1).join("/").replaceAll(".", "\\.").replace(/[^\w./\\]/g, "[^]{1,6}");
    return new RegExp(`(?<![\\w.-])${name}/?(?![\\w/-])`).test(output);
  });
}
