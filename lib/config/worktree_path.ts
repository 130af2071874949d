import type { Repo } from "../git/repository.ts";
import { WtError } from "../system/errors.ts";
import { realPath } from "../system/files.ts";
import { join, resolve } from "../system/path.ts";
import { expandHome } from "./paths.ts";
import { DEFAULT_WORKTREE_PATH } from "./settings.ts";
import { sanitize } from "./template/sanitize.ts";
import { renderSimplePath } from "./template/simple_path.ts";

async function renderPath(repo: Repo, template: string, branch: string): Promise<string> {
  const simple = renderSimplePath(template, { repo: repo.name, repo_path: repo.path, branch });
  if (simple !== undefined) return simple;
  const { render, variablesFor } = await import("./template/render.ts");
  return render(repo, "worktree-path", template, await variablesFor(repo, { branch }));
}

/** Where a `worktree-path` template puts a branch's worktree. */
export async function worktreePathFor(repo: Repo, template: string, branch: string): Promise<string> {
  if (template === DEFAULT_WORKTREE_PATH) {
    return join(repo.path, "..", `${repo.isCloneLayout ? "" : `${repo.name}.`}${sanitize(branch)}`);
  }
  const path = (await renderPath(repo, expandHome(template, repo.env), branch)).trim();
  if (path === "") {
    throw new WtError("worktree-path gives an empty path", "Mend it in the file that `wt config show` names.");
  }
  return realPath(resolve(repo.path, path));
}
