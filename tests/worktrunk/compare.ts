// Where the outcomes of one command differ.
import type { Outcome, Step } from "./twins.ts";

export interface Difference {
  /** `exit`, `cd`, `stdout`, `json`, `hook`, or an aspect of the facts, such as `ref`. */
  aspect: string;
  /** Which ref, field or hook. */
  name: string;
  theirs: unknown;
  ours: unknown;
}

function unequal(aspect: string, name: string, theirs: unknown, ours: unknown): Difference[] {
  return JSON.stringify(theirs) === JSON.stringify(ours) ? [] : [{ aspect, name, theirs, ours }];
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What tells a row from the others of its list. */
function identity(row: unknown, byPath: boolean): string {
  if (!isRecord(row)) return JSON.stringify(row);
  const path = isRecord(row.worktree) ? row.worktree.path : byPath ? row.path : undefined;
  return [row.file ?? path ?? "", row.branch ?? ""].join(" ").trim();
}

/** Ours may have more fields, but no more rows. Rows in another order are one difference. */
function compareJson(name: string, theirs: unknown, ours: unknown): Difference[] {
  if (isRecord(theirs) && isRecord(ours)) {
    return Object.entries(theirs).flatMap(([key, value]) => compareJson(`${name}.${key}`, value, ours[key]));
  }
  if (!Array.isArray(theirs) || !Array.isArray(ours)) return unequal("json", name, theirs, ours);
  const byPath = theirs.some((row) => isRecord(row) && "path" in row);
  const [theirRows = [], ourRows = []] = [theirs, ours].map((rows) => rows.map((row) => identity(row, byPath)));
  const otherRows = unequal("json", `${name} rows`, theirRows.toSorted(), ourRows.toSorted());
  if (otherRows.length > 0) return otherRows;
  const isShuffled = theirRows.join() !== ourRows.join();
  return [
    ...isShuffled ? unequal("json", `${name} order`, theirRows, ourRows) : [],
    ...theirRows.flatMap((row, place) =>
      compareJson(`${name}[${row}]`, theirs[place], ours[isShuffled ? ourRows.indexOf(row) : place])
    ),
  ];
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function compareOutput(step: Step, theirs: string, ours: string): Difference[] {
  const json = step.args.includes("--format=json") ? parse(theirs) : undefined;
  if (json !== undefined) return compareJson("", json, parse(ours));
  if (step.printsData) return unequal("stdout", "text", theirs, ours);
  // Messages are each program's own, but belong on the same stream.
  return (theirs === "") === (ours === "") ? [] : unequal("stdout", theirs ? "missing" : "unexpected", theirs, ours);
}

function labelOf(note: string): string {
  return note.split(" ")[0] ?? "";
}

function variablesOf(note = ""): Record<string, string | undefined> {
  return Object.fromEntries(
    [...note.matchAll(/ ([\w.]+)=(.*?)(?= [\w.]+=|$)/g)].map(([, name, value]) => [name, value]),
  );
}

function blockingOrder(notes: string[]): string[] {
  return notes.map((note) => labelOf(note).replace(/\/.*/, "")).filter((label) => !label.startsWith("post-"));
}

function compareNotes(step: Step, theirs: string[], ours: string[]): Difference[] {
  const labels = [...new Set([...theirs, ...ours].map(labelOf))];
  const differences = labels.flatMap((label) => {
    const [theirRuns = [], ourRuns = []] = [theirs, ours].map((notes) =>
      notes.filter((note) => labelOf(note) === label).sort()
    );
    if (theirRuns.length !== ourRuns.length) return unequal("hook", `${label} runs`, theirRuns.length, ourRuns.length);
    return theirRuns.flatMap((note, place) =>
      Object.entries(variablesOf(note)).flatMap(([name, value]) =>
        unequal("hook", `${label} ${name}`, value, variablesOf(ourRuns[place])[name])
      )
    );
  });
  // Prune works on several worktrees at once.
  if (differences.length > 0 || step.name === "step prune") return differences;
  return unequal("hook", "blocking order", blockingOrder(theirs), blockingOrder(ours));
}

/** The differences that stay in the twins, and would show again after every later command. */
export function compareWorlds({ facts: theirs }: Outcome, { facts: ours }: Outcome): Difference[] {
  return [...new Set([...theirs.values.keys(), ...ours.values.keys()])].flatMap((key) => {
    const [aspect = "", ...name] = key.split(" ");
    return unequal(aspect, name.join(" "), theirs.values.get(key), ours.values.get(key));
  });
}

export function compareAnswers(step: Step, theirs: Outcome, ours: Outcome): Difference[] {
  return [
    ...unequal("exit", "code", theirs.code, ours.code),
    ...unequal("cd", "folder", theirs.cd, ours.cd),
    ...compareNotes(step, theirs.notes, ours.notes),
    ...compareOutput(step, theirs.stdout, ours.stdout),
  ];
}
