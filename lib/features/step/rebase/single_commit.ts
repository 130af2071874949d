// After a squash there is one commit to rebase, and merging it in memory is quicker than starting `git rebase`.
import type { GitHooks } from "../../../git/git_hooks.ts";
import type { Repo } from "../../../git/repository.ts";
import type { BranchSource } from "../../../landing/source.ts";
import { commitTree } from "../commit/commit_object.ts";
import { HOOKS_OF_A_PICK } from "./scratch_rebase.ts";

const PLAIN_COMMIT =
  /^tree \w+\nparent \w+\nauthor (.+) <(.*)> (\d+ [+-]\d{4})\ncommitter .*\n(?:gpgsig.*\n(?: .*\n)*)?\n([^]+)$/;

/** The branch's only commit on top of `onto`. `undefined` leaves to git a conflict, and whatever else is not plain. */
export async function pickOnly(
  repo: Repo,
  { git, head }: BranchSource,
  onto: string,
  hooks: GitHooks,
): Promise<string | undefined> {
  const copiesNotes = repo.config.get("notes.rewriteref") ?? repo.env.GIT_NOTES_REWRITE_REF;
  // A driver's temporary files would lie in the user's folder, and stay there after a kill.
  const hasDriver = repo.config.keys().some((key) => /^merge\..+\.driver$/.test(key));
  if (copiesNotes || hasDriver || HOOKS_OF_A_PICK.some((name) => hooks.has(name))) return undefined;
  const [merge, objects] = await Promise.all([
    git.attempt(["merge-tree", "--write-tree", "--no-messages", onto, head], { mayLinger: true }),
    git.text(["cat-file", "--batch=%(objectname)"], { input: `${head}\n${onto}\n` }),
  ]);
  const [own = "", other = ""] = objects.slice(head.length + 1).split(`\n${onto}\ntree `);
  const [plain, name = "", email = "", date = "", message = ""] = PLAIN_COMMIT.exec(own) ?? [];
  const tree = merge.stdout.trim();
  const addsNothing = other.startsWith(tree);
  if (merge.code !== 0 || !plain || plain.includes("\ufffd") || message.trim() === "" || addsNothing) return undefined;
  const author = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_AUTHOR_DATE: `@${date}` };
  return await commitTree(repo, git.withEnv(author), tree, [onto], message);
}
