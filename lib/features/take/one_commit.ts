// Offers one commit's change, merged into this side as `git cherry-pick --no-commit` would.
import type { Session } from "../../config/session.ts";
import { emptyTree } from "../../git/diff.ts";
import { editTree, mergeTrees } from "../../git/drafts.ts";
import type { Git } from "../../git/git.ts";
import { readTree } from "../../git/objects.ts";
import { abbreviate, commitOf, isAncestor } from "../../git/refs.ts";
import { editsBetween } from "../../git/versions.ts";
import { WtError } from "../../system/errors.ts";
import { command, someOf } from "../../system/text.ts";
import { refusal } from "../../worktrees/refusal.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import { select } from "./selection.ts";
import type { Destination, Offer } from "./sides.ts";

/** `HEAD` is the source's, whether or not it has a worktree. */
export async function findCommit({ repo, host }: Session, source: Subject, revision: string): Promise<string> {
  const { name, tip, worktree } = source;
  const commit = worktree
    ? await commitOf(repo.git.at(worktree.path), revision)
    : await commitOf(repo.git, revision.replace(/^(HEAD|@)(?=$|[~^])/, tip ?? ""));
  if (!commit) {
    throw new WtError(`${revision} is not a commit in ${name}`, "Name one commit, such as HEAD~1 or a hash.");
  }
  if (!tip || !await isAncestor(repo.git, commit, tip)) {
    host.report({ kind: "warning", message: `${abbreviate(commit)} is not in the history of ${name}` });
  }
  return commit;
}

/** Reads the object itself, since in a shallow clone git passes the oldest commit off as a root. */
async function parentOf(git: Git, commit: string): Promise<string> {
  const [header = ""] = (await git.text(["cat-file", "commit", commit])).split("\n\n");
  const [parent, other] = header.match(/(?<=^parent )\w+/gm) ?? [];
  const short = abbreviate(commit);
  if (other) {
    throw new WtError(
      `${short} is a merge, which has no single change to take`,
      `Take one of the merged commits, or run ${command`git cherry-pick --no-commit -m 1 ${short}`}.`,
    );
  }
  if (!parent) return emptyTree(git);
  if (await commitOf(git, parent)) return parent;
  throw new WtError(`The parent of ${short} is not in this clone`, "Get it with `git fetch --deepen=1`.");
}

export async function offerCommit(
  session: Session,
  source: Subject,
  here: Destination,
  words: readonly string[],
  commit: string,
): Promise<Offer> {
  const { git, scratch, committed, staged } = here;
  const base = await parentOf(git, commit);
  const change = editsBetween(...await Promise.all([readTree(git, base), readTree(git, commit)]));
  const { includes, unmatched: [unmatched] } = await select(session, [source, here], words, {
    trees: [base, commit],
    candidates: new Set(change.keys()),
  });
  if (unmatched) {
    throw new WtError(
      `${unmatched.word} matches no file that ${abbreviate(commit)} changes`,
      `See them with ${command`git show --stat ${abbreviate(commit)}`}.`,
    );
  }
  const selected = new Map([...change].filter(([path]) => includes(path)));
  const theirs = selected.size === change.size ? commit : await editTree(git, base, selected);

  // On top of what is staged, so that commits can be taken one after another.
  const stacked = await mergeTrees(git, scratch, { base, ours: here.stagedTree, theirs });
  if (stacked.clean) {
    const edits = editsBetween(staged, await readTree(git, stacked.tree));
    return { edits, keepsStaged: new Set(edits.keys()), reverts: [] };
  }
  // If only the staged work conflicts, it is in the way like any other uncommitted work.
  const plain = await mergeTrees(git, scratch, { base, ours: here.worktree.head ?? await emptyTree(git), theirs });
  if (plain.clean) {
    return { edits: editsBetween(committed, await readTree(git, plain.tree)), keepsStaged: new Set(), reverts: [] };
  }
  throw refusal(
    "take",
    `${abbreviate(commit)} conflicts with this side in: ${
      someOf(stacked.conflicts.length > 0 ? stacked.conflicts : [...selected.keys()])
    }`,
    `To resolve that by hand, run ${command`git cherry-pick --no-commit ${abbreviate(commit)}`}.`,
  );
}
