// Which commits a squash or a rebase has replaced, and by which. That stays true after an undo, so it is no step.
import type { Repo } from "../repository.ts";
import { ignoringSystemErrors } from "../../system/checked_file.ts";
import { makeFolder, readText, writeAtomically } from "../../system/files.ts";
import { isRecord, parseJson } from "../../system/text.ts";

export interface Rewrite {
  branch: string;
  commits: string[];
  /** The commit that holds their work. Absent if a rebase was left for git to finish. */
  into?: string;
}

const FILE = "rewrites.jsonl";
const MOST_BYTES = 1 << 20;

function isRewrite(value: unknown): value is Rewrite {
  return isRecord(value) && value.version === 1 && typeof value.branch === "string" && Array.isArray(value.commits) &&
    (value.into === undefined || /^[0-9a-f]+$/.test(String(value.into)));
}

export function readRewrites(repo: Repo): Rewrite[] {
  let text = "";
  ignoringSystemErrors(() => void (text = readText(repo.statePath(FILE)) ?? ""));
  return text.split("\n").filter((line) => line !== "").map((line) => parseJson(line)).filter(isRewrite);
}

/** Without a note, commits count as not landed, so one that cannot be written, or is dropped for its age, loses nothing. */
export function noteRewrite(repo: Repo, rewrite: Rewrite): void {
  if (rewrite.commits.length === 0) return;
  const file = repo.statePath(FILE);
  ignoringSystemErrors(() => {
    makeFolder(repo.statePath());
    // The line break in front ends a line that a death cut short.
    Deno.writeTextFileSync(file, `\n${JSON.stringify({ version: 1, ...rewrite })}`, { append: true });
    if (Deno.statSync(file).size > MOST_BYTES) writeAtomically(file, readText(file)?.slice(-MOST_BYTES / 2) ?? "");
  });
}
