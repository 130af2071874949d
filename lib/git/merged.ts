import type { Repo } from "./repository.ts";
import { HEADS } from "./refs.ts";

const answers = new WeakMap<Repo, Map<string, Promise<Set<string>>>>();

/** `for-each-ref --merged` would walk the whole history, unless the repository has a commit graph. */
async function findMerged(repo: Repo, commit: string): Promise<Set<string>> {
  const tips = new Set((await repo.refs()).under(HEADS).map(({ sha }) => sha));
  const beyond = await repo.git.lines(["rev-list", "--stdin"], { input: `${[...tips, `^${commit}`].join("\n")}\n` });
  return tips.difference(new Set(beyond));
}

/** The branches' tips that a commit leads to, asked once. A commit in the answer stays an ancestor whatever moves. */
export function tipsMergedInto(repo: Repo, commit: string): Promise<Set<string>> {
  const known = answers.get(repo) ?? new Map<string, Promise<Set<string>>>();
  const answer = known.get(commit) ?? findMerged(repo, commit);
  answers.set(repo, known.set(commit, answer));
  return answer;
}
