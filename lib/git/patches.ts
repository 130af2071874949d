// The difference between two trees, file by file, within limits of size.
import { withTemporaryFolder } from "../system/files.ts";
import { join } from "../system/path.ts";
import { DIFF_TREE, parseNumstat } from "./diff.ts";
import type { Git } from "./git.ts";

export interface FilePatch {
  path: string;
  /** Differs from `path` for a renamed file. */
  oldPath: string;
  /** Absent on the side that lacks the file. */
  oldMode?: string;
  mode?: string;
  /** The blobs. All zeros on the side that lacks the file. */
  oldSha: string;
  sha: string;
  /** A file that became a symlink, or the reverse, has two: a deletion and an addition. */
  patches: string[];
}

export interface Limits {
  lines: number;
  bytes: number;
}

function parseRaw(fields: string[], patches: string[]): FilePatch[] {
  const files: FilePatch[] = [];
  const present = (mode: string | undefined): string | undefined => mode === "000000" ? undefined : mode;
  for (let position = 0, next = 0; position < fields.length;) {
    const [oldMode, mode, oldSha = "", sha = "", status = ""] = (fields[position++] ?? "").slice(1).split(" ");
    const oldPath = fields[position++] ?? "";
    const path = status.startsWith("R") ? fields[position++] ?? "" : oldPath;
    const own = patches.slice(next, next += status === "T" ? 2 : 1);
    files.push({ path, oldPath, oldMode: present(oldMode), mode: present(mode), oldSha, sha, patches: own });
  }
  return files;
}

/** `undefined` means that the difference is past the limits. A single file past `bytes` counts as binary, unread. */
export async function readPatches(
  git: Git,
  from: string,
  to: string,
  limits: Limits,
): Promise<FilePatch[] | undefined> {
  const config = { "core.bigFileThreshold": String(limits.bytes), "diff.suppressBlankEmpty": "false" };
  const args = (...format: string[]): string[] => [...DIFF_TREE, "-M", ...format, from, to];
  const { added, deleted, paths } = parseNumstat(await git.fields(args("--numstat", "-z"), { config }));
  if (Math.max(added + deleted, paths.length) > limits.lines) return undefined;
  return withTemporaryFolder(async (folder) => {
    const output = join(folder, "patch");
    const [raw] = await Promise.all([
      git.fields(args("--raw", "-z"), { config }),
      git.run(args("--patch", `--output=${output}`), { config }),
    ]);
    if (Deno.statSync(output).size > limits.bytes) return undefined;
    return parseRaw(raw, Deno.readTextFileSync(output).split(/(?<=\n)(?=diff --git )/));
  });
}
