// Where a plain `git push` goes on the branch of a fork's request.
import { HEADS } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { checksum } from "../../system/checked_file.ts";
import { makeFolder, removeTree } from "../../system/files.ts";

/**
 * Git would push the branch under its local name, which makes a second branch in the fork. Only a remote can map a
 * name, and then for every branch that pushes there. So the mapping is in a file that git reads only on this branch.
 */
export async function pushUnderName(repo: Repo, branch: string, url: string, name: string): Promise<void> {
  const path = repo.statePath("push", `${checksum(branch)}.config`);
  makeFolder(repo.statePath("push"));
  removeTree(path);
  const settings = { push: `${HEADS}${branch}:${HEADS}${name}`, skipDefaultUpdate: "true" };
  for (const [key, value] of Object.entries(settings)) {
    await repo.git.text(["config", "--file", path, `remote.${url}.${key}`, value]);
  }
  // A relative path survives moving the repository.
  await repo.config.set(repo.git, `includeIf.onbranch:${branch}.path`, path.slice(repo.commonDir.length + 1));
}
