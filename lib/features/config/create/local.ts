// The private project file, which git must never offer to commit.
import { LOCAL_CONFIG } from "../../../config/paths.ts";
import { primaryWorktree } from "../../../git/default_branch.ts";
import type { Repo } from "../../../git/repository.ts";
import { WtError } from "../../../system/errors.ts";
import { isDirectory, makeFolder, readText } from "../../../system/files.ts";
import { dirname, join } from "../../../system/path.ts";

const PATTERN = `/${LOCAL_CONFIG}`;

function exclude(repo: Repo): void {
  const path = join(repo.commonDir, "info/exclude");
  const text = readText(path) ?? "";
  if (text.split(/\r?\n/).includes(PATTERN)) return;
  makeFolder(dirname(path));
  Deno.writeTextFileSync(path, `${/(^|\n)$/.test(text) ? "" : "\n"}${PATTERN}\n`, { append: true });
}

/** Has git ignore the file, whether or not it is there yet, and returns its path. */
export async function prepareLocalConfig(repo: Repo): Promise<string> {
  const primary = await primaryWorktree(repo);
  if (!primary || !isDirectory(primary.path)) {
    throw new WtError("The private config belongs in the default branch's worktree", "Make that with `wt switch ^`.");
  }
  const git = repo.git.at(primary.path);
  if (await git.text(["ls-files", "--", LOCAL_CONFIG]) !== "") {
    throw new WtError(
      `Git tracks ${LOCAL_CONFIG}, so it is not private`,
      `Run \`git rm --cached ${LOCAL_CONFIG}\` first.`,
    );
  }
  exclude(repo);
  if ((await git.attempt(["check-ignore", "--quiet", "--", LOCAL_CONFIG])).code === 1) {
    repo.host.report({
      kind: "warning",
      message: `A .gitignore overrules the exclusion of ${LOCAL_CONFIG}, so it could be committed`,
      hint: `See the rule with \`git check-ignore -v ${LOCAL_CONFIG}\`.`,
    });
  }
  return join(primary.path, LOCAL_CONFIG);
}
