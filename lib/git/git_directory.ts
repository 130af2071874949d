// A linked worktree's own git directory, apart from any folder or registration.
import { ifPermitted, makeFolder, namesIn, readText } from "../system/files.ts";
import { join } from "../system/path.ts";
import { filesUnder } from "./checkout.ts";
import type { Git } from "./git.ts";
import { HEADS } from "./refs.ts";
import type { Repo } from "./repository.ts";

const HASH = /^[0-9a-f]{40}(?:[0-9a-f]{24})?\b(?: [0-9a-f]{40,64}\b)?/gm;
/** What reftable keeps in its tables, and the files backend beside `HEAD`. */
const OTHER_HEADS = ["ORIG_HEAD", "CHERRY_PICK_HEAD", "REVERT_HEAD", "MERGE_AUTOSTASH", "--glob=refs/worktree"];

function usesReftable({ config }: Repo): boolean {
  return config.get("extensions.refstorage") === "reftable";
}

/** Makes one that git does not list, on a branch or detached. Returns a `Git` that works with it in `workTree`. */
export async function makeGitDirectory(
  repo: Repo,
  gitDir: string,
  workTree: string,
  { branch, head }: { branch?: string; head?: string },
): Promise<Git> {
  makeFolder(usesReftable(repo) ? join(gitDir, "reftable") : gitDir);
  makeFolder(workTree);
  const git = repo.git.at(workTree).withEnv({ GIT_DIR: gitDir, GIT_WORK_TREE: workTree });
  const pointer = usesReftable(repo) ? `ref: ${HEADS}.invalid` : branch === undefined ? head : `ref: ${HEADS}${branch}`;
  Deno.writeTextFileSync(join(gitDir, "commondir"), `${repo.commonDir}\n`);
  Deno.writeTextFileSync(join(gitDir, "HEAD"), `${pointer}\n`);
  if (!usesReftable(repo)) return git;
  await git.run(
    branch === undefined ? ["update-ref", "--no-deref", "HEAD", head ?? ""] : ["symbolic-ref", "HEAD", HEADS + branch],
  );
  return git;
}

/** The commits that only this directory may lead to: its reflog, its own refs, and a paused operation's heads. */
export async function commitsNamedIn(repo: Repo, gitDir: string): Promise<string[]> {
  const heads = namesIn(gitDir).filter((name) =>
    /^[A-Z_]+$/.test(name) && !/^FETCH_HEAD$|MSG$|^AUTO_MERGE$/.test(name)
  );
  const texts = [...heads, "logs/HEAD", ...filesUnder(gitDir, "refs")]
    .map((name) => ifPermitted(() => readText(join(gitDir, name))) ?? "");
  if (usesReftable(repo)) {
    const git = repo.git.withEnv({ GIT_DIR: gitDir });
    const lists = [["--no-walk", ...OTHER_HEADS], ["--walk-reflogs", "HEAD"]];
    for (const list of lists) texts.push((await git.attempt(["rev-list", "--ignore-missing", ...list, "--"])).stdout);
  }
  const hashes = texts.flatMap((text) => text.match(HASH) ?? []).flatMap((line) => line.split(" "));
  return [...new Set(hashes)].filter((hash) => !/^0+$/.test(hash));
}
