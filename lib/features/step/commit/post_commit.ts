import type { GitHooks } from "../../../git/git_hooks.ts";
import { abbreviate, commitOf } from "../../../git/refs.ts";
import type { Source } from "../../../landing/source.ts";
import type { Journal } from "../../../safety/journal.ts";
import { settleEdit } from "../../../safety/steps/edit.ts";
import type { Edit } from "../../../safety/steps/edit_request.ts";

/** Runs git's post-commit hook. Returns the commit or, if the hook amended it, its successor. */
export async function passPostCommit(journal: Journal, source: Source, hooks: GitHooks, tip: string): Promise<string> {
  const { git, ref, worktree } = source;
  if (!hooks.has("post-commit")) return tip;
  await hooks.runOrWarn("post-commit");
  const now = await commitOf(git, ref) ?? tip;
  if (now === tip) return tip;
  const both = (part: string): Promise<string[]> =>
    Promise.all([tip, now].map((commit) => git.text(["rev-parse", commit + part])));
  const [parents, trees] = await Promise.all([both("^@"), both("^{tree}")]);
  if (parents[0] !== parents[1]) return tip;
  journal.session.host.report({ kind: "info", message: `Git's post-commit hook amended it to ${abbreviate(now)}` });
  // With other content it holds someone's work, which undo must spare.
  if (trees[0] !== trees[1] || worktree.detached) return now;
  await journal.step<Edit>({ settle: settleEdit }, async ({ announce }) => {
    await journal.objects.keep([tip], [now]);
    announce({ kind: "edit", refs: [{ ref, from: tip, to: now }], worktrees: [] });
  });
  return now;
}
