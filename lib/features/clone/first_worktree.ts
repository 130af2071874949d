import { sanitize } from "../../config/template/sanitize.ts";
import { NO_SUBMODULES } from "../../git/checkout.ts";
import { COMMON_NAMES, DEFAULT_BRANCH_KEY } from "../../git/default_branch.ts";
import { HEADS, REMOTES } from "../../git/refs.ts";
import { primaryRemote } from "../../git/remotes.ts";
import type { Repo } from "../../git/repository.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { reportOutput } from "../../system/host.ts";
import { dirname, join } from "../../system/path.ts";

/** The remote's HEAD may be detached, or name a branch that nobody has pushed. Then another one takes its place. */
export async function settleDefaultBranch(repo: Repo): Promise<{ branch: string; isUnborn: boolean }> {
  const { git, config } = repo;
  const [refs, remote] = [await repo.refs(), primaryRemote(config)];
  const prefix = `${REMOTES}${remote}/`;
  const theirs = refs.under(prefix).map(({ name }) => name.slice(prefix.length)).filter((name) => name !== "HEAD");
  const head = (await git.ask(["symbolic-ref", "--quiet", "HEAD"]))?.slice(HEADS.length);
  const usual = [head, config.get("init.defaultbranch"), ...COMMON_NAMES];
  const branch = usual.find((name) => name && theirs.includes(name)) ?? theirs[0] ?? head ?? "main";
  if (branch !== head) await git.run(["symbolic-ref", "HEAD", HEADS + branch]);
  if (theirs.length === 0) return { branch, isUnborn: true };
  if (branch !== head) {
    repo.host.report({
      kind: "warning",
      message: `The HEAD of ${remote} is on no branch, so ${branch} is the default`,
    });
    if (head) await git.attempt(["config", "--local", "--remove-section", `branch.${head}`]);
    await git.run(["branch", "--track", "--", branch, prefix + branch]);
    await git.run(["symbolic-ref", `${prefix}HEAD`, prefix + branch]);
  }
  await config.set(git, DEFAULT_BRANCH_KEY, branch);
  return { branch, isUnborn: false };
}

export function firstWorktreePath(repo: Repo, branch: string): string {
  return join(dirname(repo.commonDir), sanitize(branch));
}

export async function checkOut(repo: Repo, path: string, branch: string): Promise<void> {
  const args = ["worktree", "add", "--quiet", "--", path, branch];
  reportOutput(repo.host, (await repo.git.run(args, { config: NO_SUBMODULES, mayLinger: true })).stderr);
}

/** Before 2.42, git adds a worktree only at a commit. This one is made outside the repository, and leaves no trace. */
export async function checkOutUnborn(repo: Repo, path: string, branch: string): Promise<void> {
  using scratch = new ScratchStore(repo);
  const git = repo.git.withEnv(scratch.env());
  const write = (type: string, input: string): Promise<string> =>
    git.text(["hash-object", "-t", type, "-w", "--stdin"], { input });
  const identity = "wt <wt@localhost> 0 +0000";
  const commit = await write(
    "commit",
    `tree ${await write("tree", "")}\nauthor ${identity}\ncommitter ${identity}\n\n`,
  );
  const config = { "core.logAllRefUpdates": "false" };
  await git.run(["worktree", "add", "--quiet", "--detach", "--no-checkout", "--", path, commit], { config });
  await git.at(path).run(["symbolic-ref", "HEAD", HEADS + branch], { config });
}
