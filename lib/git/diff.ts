import { asPathspecs, type Git } from "./git.ts";
import type { Version } from "./versions.ts";

/** Lines added and deleted. */
export interface LineCounts {
  /** Lines added. */
  added: number;
  /** Lines deleted. */
  deleted: number;
}

export interface PathChange {
  path: string;
  /** `A`, `D`, `M` or `T`. */
  status: string;
  from?: Version;
  to?: Version;
}

/** Plumbing that no user setting can make hide a change. */
export const DIFF_TREE: readonly string[] = ["diff-tree", "-r", "--ignore-submodules=none"];

/** The tree with nothing in it, which every repository knows. */
export function emptyTree(git: Git): Promise<string> {
  return git.text(["hash-object", "-t", "tree", "--stdin"], { input: "" });
}

/** Between two hashes. */
export async function changedPaths(git: Git, from: string, to: string): Promise<PathChange[]> {
  if (from === to) return [];
  const fields = await git.fields([...DIFF_TREE, "--raw", "--no-renames", "-z", from, to], { pure: true });
  return parseRawDiff(fields);
}

/** Reads `--raw --no-renames -z`. */
export function parseRawDiff(fields: readonly string[]): PathChange[] {
  const version = (mode: string = "", sha: string = ""): Version => Number(mode) === 0 ? undefined : { mode, sha };
  return fields.flatMap((field, index) => {
    if (index % 2 === 1) return [];
    const [oldMode, mode, oldSha, sha, status = ""] = field.slice(1).split(" ");
    return [{ path: fields[index + 1] ?? "", status, from: version(oldMode, oldSha), to: version(mode, sha) }];
  });
}

/** Reads `--numstat -z`. A rename counts for both of its paths. */
export function parseNumstat(fields: string[]): LineCounts & { paths: string[] } {
  const total = { added: 0, deleted: 0, paths: [] as string[] };
  for (let position = 0; position < fields.length; position++) {
    const [, added, deleted, path] = /^(\S+)\t(\S+)\t(.*)$/s.exec(fields[position] ?? "") ?? [];
    total.added += Number(added) || 0;
    total.deleted += Number(deleted) || 0;
    total.paths.push(...path ? [path] : [fields[++position] ?? "", fields[++position] ?? ""]);
  }
  return total;
}

/** What each commit has changed since its base, in one call. */
export async function changesSince(
  git: Git,
  bases: ReadonlyMap<string, string>,
): Promise<Map<string, ReturnType<typeof parseNumstat>>> {
  const input = [...bases].map(([tip, base]) => `${tip} ${base}\n`).join("");
  const fields = input
    ? await git.fields([...DIFF_TREE, "--stdin", "--always", "--numstat", "-z", "-M"], { input })
    : [];
  const records: [tip: string, fields: string[]][] = [];
  for (let position = 0; position < fields.length; position++) {
    const field = fields[position] ?? "";
    if (!field.includes("\t")) records.push([field, []]);
    else {records.at(-1)?.[1].push(
        field,
        .../^\S+\t\S+\t$/.test(field) ? [fields[++position] ?? "", fields[++position] ?? ""] : [],
      );}
  }
  return new Map(records.map(([tip, own]) => [tip, parseNumstat(own)]));
}

/** Counts the uncommitted lines in tracked files, given the paths that a status found changed. */
export async function uncommittedLines(git: Git, head: string, paths: string[]): Promise<LineCounts> {
  if (paths.length === 0) return { added: 0, deleted: 0 };
  const args = ["--literal-pathspecs", "diff-index", "--numstat", "-z", "-M", head, "--", ...asPathspecs(paths)];
  const { added, deleted } = parseNumstat(await git.fields(args));
  return { added, deleted };
}
