import { join } from "node:path";
import { branchHistory, branchName, mainHistory } from "./history.ts";
import { run, shell, sleep } from "./process.ts";
import type { Workspace } from "./workspace.ts";

/** Builds the repository, or clones `source`, and adds the branches. The tag `bench-start` marks where main began. */
export async function createRepository(space: Workspace, topics: number, source?: string): Promise<void> {
  if (source === undefined) {
    await run(["git", "init", "-q", "-b", "main", space.cwd], { ...space, cwd: space.root });
    await run(["git", "fast-import", "--quiet"], space, mainHistory());
  } else {
    await run(["git", "clone", "-q", "--", source, space.cwd], { cwd: Deno.cwd(), env: Deno.env.toObject() });
    await run(shell("git branch -M main; git remote remove origin"), space);
  }
  const recent = await run(["git", "rev-list", "--first-parent", "-n", "300", "refs/heads/main"], space);
  await run(["git", "fast-import", "--quiet"], space, branchHistory(recent.split("\n"), topics));
  await run(
    shell(`git reset -q --hard; git tag bench-start; git pack-refs --all
      mkdir -p .git/info; echo /bench-ignored/ >>.git/info/exclude`),
    space,
  );
}

/** Adds worktrees until there are `size` linked ones, a quarter of them dirty, and lists them all in `$ROOT/worktrees`. */
export async function growTo(space: Workspace, size: number): Promise<void> {
  const paths = [space.cwd];
  for (let index = 0; index < size; index++) {
    const path = `${space.cwd}.${branchName(index)}`;
    paths.push(path);
    if (exists(path)) continue;
    await run(["git", "worktree", "add", "-q", path, branchName(index)], space);
    if (index % 4 === 1) {
      await run(shell('echo edit >>"$(git ls-files | tail -n 1)"; echo new >notes.txt'), {
        ...space,
        cwd: path,
      });
    }
  }
  Deno.writeTextFileSync(join(space.root, "worktrees"), paths.map((path) => `${path}\n`).join(""));
  await settleIndexes(space, paths);
}

/** Git rereads every file that is as new as the index, so a fresh checkout is slower than any that a user has. */
async function settleIndexes(space: Workspace, paths: string[]): Promise<void> {
  await sleep(1100);
  for (const cwd of paths) await run(["git", "status", "--porcelain"], { ...space, cwd });
}

/** Makes the worktree `heavy`, with 50,000 ignored files, unless it is still there. */
export async function addHeavyWorktree(space: Workspace): Promise<void> {
  const path = `${space.cwd}.heavy`;
  if (exists(path)) return;
  await run(["git", "worktree", "add", "-q", "-B", "heavy", path, "main"], space);
  for (let folder = 0; folder < 500; folder++) {
    const parent = join(path, "bench-ignored", `package-${folder}`);
    Deno.mkdirSync(parent, { recursive: true });
    for (let file = 0; file < 100; file++) Deno.writeTextFileSync(join(parent, `${file}.js`), "");
  }
  await settleIndexes(space, [path]);
}

/** Makes the worktree `landing`, three commits ahead of main and five behind. */
export async function addLandingWorktree(space: Workspace): Promise<void> {
  const path = `${space.cwd}.landing`;
  await run(["git", "worktree", "add", "-q", "-b", "landing", path, "main~5"], space);
  await run(shell("for n in 1 2 3; do echo $n >landing-$n.txt; git add -A; git commit -qm $n; done"), {
    ...space,
    cwd: path,
  });
  await settleIndexes(space, [path, space.cwd]);
}

export async function addMergedWorktree(space: Workspace): Promise<void> {
  const path = `${space.cwd}.done`;
  await run(["git", "worktree", "add", "-q", "-b", "done", path, "main~5"], space);
  await settleIndexes(space, [path]);
}

/** Waits until removed worktrees are deleted, which would otherwise slow the next run. */
export async function trashEmptied(space: Workspace): Promise<void> {
  const trash = join(space.cwd, ".git/wt/trash");
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(50)) {
    if (!exists(trash) || [...Deno.readDirSync(trash)].every(({ name }) => name.endsWith(".lock"))) return;
  }
  throw new Error(`${trash} was not emptied within a minute. Check wt's background clean-up.`);
}

function exists(path: string): boolean {
  try {
    Deno.lstatSync(path);
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}
