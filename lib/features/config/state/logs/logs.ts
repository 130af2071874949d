import { safeFileName } from "../../../../config/template/filters.ts";
import type { Repo } from "../../../../git/repository.ts";
import { removeTree } from "../../../../system/files.ts";
import { relative } from "../../../../system/path.ts";
import { filesUnder, newestFirst, type StoredFile } from "../files.ts";

export interface LogFile extends StoredFile {
  /** Relative to the folder of logs. */
  file: string;
}

interface HookOrigin {
  /** `null` once the branch is gone. */
  branch: string | null;
  source: string;
  hook_type: string | null;
  name: string;
}

export interface Logs {
  command_log: LogFile[];
  hook_output: (LogFile & Partial<HookOrigin>)[];
  diagnostic: LogFile[];
}

const COMMAND_LOG = /^commands\.jsonl(\.old)?$/;
const DIAGNOSTIC = /^(diagnostic\.md|trace\.jsonl|(trace|subprocess|internal-[^/]*)\.log)$/;
const HOOK_LOG = /^([^/]+)\/(?:(user|project)\/([^/]+)|internal)\/([^/]+)\.log$/;

/** Every file, each with what its place says about it. */
export async function logFiles(repo: Repo): Promise<Logs["hook_output"]> {
  const folder = repo.statePath("logs");
  const branches = new Map((await repo.refs()).branchNames().map((branch) => [safeFileName(branch), branch]));
  return filesUnder(folder).map((stored) => {
    const file = relative(folder, stored.path);
    const [, subject = "", source = "internal", type = null, name] = HOOK_LOG.exec(file) ?? [];
    return { file, ...stored, ...name ? { branch: branches.get(subject) ?? null, source, hook_type: type, name } : {} };
  });
}

export async function readLogs(repo: Repo): Promise<Logs> {
  const files = newestFirst(await logFiles(repo));
  return {
    command_log: files.filter(({ file }) => COMMAND_LOG.test(file)),
    hook_output: files.filter(({ file }) => file.includes("/") && file.endsWith(".log")),
    diagnostic: files.filter(({ file }) => DIAGNOSTIC.test(file)),
  };
}

export function clearLogs(repo: Repo): void {
  removeTree(repo.statePath("logs"));
}
