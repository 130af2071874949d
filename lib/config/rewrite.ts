import type { Finding } from "./layer.ts";
import { readMeaning } from "./meaning.ts";
import {
  commentsIn,
  foldArguments,
  moveKey,
  removeOverruledFlag,
  removePair,
  removeWithEmptiedTable,
  renameKey,
  renameTable,
  respellTemplate,
  stringsAt,
} from "./respell.ts";
import { applyEdits } from "./toml_edit.ts";
import type { KeyPath } from "./toml_syntax.ts";

export interface Change {
  finding: Finding;
  removed: string[];
  added: string[];
}

export interface Rewrite {
  text: string;
  changes: Change[];
  /** The older spellings that remain. */
  left: Finding[];
}

/** Whether a project's approvals are safe elsewhere, so that the config may lose them. */
export type ApprovalsKept = (project: string, commands: string[]) => boolean;

/** For each kind of spelling, the ways to be rid of it. The first that keeps the meaning is taken. */
const EDITS = {
  key: [renameKey, renameTable, moveKey, removeOverruledFlag],
  arguments: [foldArguments],
  template: [respellTemplate],
  approvals: [removeWithEmptiedTable, removePair],
  retired: [removePair],
};

function olderIn(text: string, fromProject: boolean): Finding[] {
  return readMeaning(text, fromProject).findings.filter(({ severity }) => severity === "older");
}

function fingerprint(text: string, fromProject: boolean): string {
  const { meaning, findings } = readMeaning(text, fromProject);
  const faults = findings.filter(({ severity }) => severity !== "older").length;
  return JSON.stringify([meaning, faults, commentsIn(text).map(({ value }) => value)]);
}

/** The text with one spelling changed, if it then still means the same and has all its comments. */
function attempt(text: string, { spelling = "key", path }: Finding, fromProject: boolean): string {
  for (const editsFor of EDITS[spelling]) {
    try {
      const edited = applyEdits(text, editsFor(text, path));
      if (edited !== text && fingerprint(edited, fromProject) === fingerprint(text, fromProject)) return edited;
    } catch {
      // The result is not TOML, as when both spellings are present.
    }
  }
  return text;
}

function linesOnlyIn(text: string, other: string): string[] {
  const unmatched = Map.groupBy(other.split(/\r?\n/), (line) => line);
  return text.split(/\r?\n/).filter((line) => unmatched.get(line)?.pop() === undefined);
}

/** Rewrites the older spellings one at a time, so that one that cannot be rewritten does not hold up the rest. */
export function rewriteOlderSpellings(text: string, fromProject: boolean, approvalsKept: ApprovalsKept): Rewrite {
  const changes: Change[] = [];
  const tried = new Set<string>();
  const nameOf = ({ spelling, path }: Finding): string => JSON.stringify([spelling, path]);
  const mayGo = (path: KeyPath): boolean => path.length === 3 && approvalsKept(String(path[1]), stringsAt(text, path));
  for (;;) {
    const left = olderIn(text, fromProject);
    const finding = left.find((candidate) => !tried.has(nameOf(candidate)));
    if (!finding) return { text, changes, left };
    tried.add(nameOf(finding));
    const edited = finding.spelling === "approvals" && !mayGo(finding.path)
      ? text
      : attempt(text, finding, fromProject);
    if (edited !== text) {
      changes.push({ finding, removed: linesOnlyIn(text, edited), added: linesOnlyIn(edited, text) });
    }
    text = edited;
  }
}
