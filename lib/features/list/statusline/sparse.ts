import type { Memo } from "../../../git/compare.ts";
import { DIFF_TREE, parseNumstat } from "../../../git/diff.ts";
import type { Repo } from "../../../git/repository.ts";
import type { Row } from "../../../status/row.ts";
import { readText } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";

/** A cone as pathspecs. Git's file has `/folder/` for each folder, and negates the subfolders of a mere parent. */
function conePathspecs(patterns: string[]): string[] {
  const folders = patterns.filter((pattern) => /^\/.+\/$/.test(pattern));
  const globs = folders.map((folder) => folder.slice(1) + (patterns.includes(`!${folder}*/`) ? "*" : "**"));
  return ["*", ...globs].map((glob) => `:(glob)${glob}`);
}

/** In the current worktree, limits the lines since the merge base to the cone of its sparse checkout. */
export async function limitToCone(repo: Repo, memo: Memo, row: Row): Promise<void> {
  const { comparison, worktree, head } = row;
  const isCone = repo.config.isTrue("core.sparsecheckout") && repo.config.isTrue("core.sparsecheckoutcone");
  const gitDir = isCone && worktree && repo.gitDirFor(worktree);
  const patterns = gitDir && readText(join(gitDir, "info/sparse-checkout"));
  if (!patterns || !head || !comparison?.base || comparison.ahead === 0) return;
  const args = [...DIFF_TREE, "--numstat", "-z", "-M", comparison.base, head, "--"];
  const diff = await memo.remember(`cone ${comparison.base} ${head} ${patterns}`, async () => {
    const { added, deleted } = parseNumstat(await repo.git.fields([...args, ...conePathspecs(patterns.split("\n"))]));
    return { added, deleted };
  });
  row.comparison = { ...comparison, diff };
}
