// Claude Code asks for a worktree for each isolated subagent, and never for its removal.
import { isDirectory, namesIn, readText } from "../../../../system/files.ts";
import { join } from "../../../../system/path.ts";
import { isRecord, parseJson } from "../../../../system/text.ts";
import { type Fields, runningTasks, textIn } from "../signals.ts";

/** Those of this session that still exist, by its notes beside the transcript. None while a task may be using one. */
export function worktreesOfSubagents(fields: Fields): string[] {
  const transcript = textIn(fields, "transcript_path");
  if (!transcript?.endsWith(".jsonl") || runningTasks(fields).length > 0) return [];
  const folder = join(transcript.replace(/\.jsonl$/, ""), "subagents");
  return namesIn(folder).filter((name) => name.endsWith(".meta.json")).flatMap((name) => {
    const notes = parseJson(readText(join(folder, name)) ?? "");
    const path = isRecord(notes) ? textIn(notes, "worktreePath") : undefined;
    return path !== undefined && isDirectory(path) ? [path] : [];
  });
}
