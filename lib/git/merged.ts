import type { Repo } from "./repository.ts";
import { HEADS } from "./refs.ts";

const answers = new WeakMap<Repo, Map<string, Promise<Set<string>>>>();

/** The branches' tips that a commit leads to, asked once. A commit in the answer stays an ancestor whatever moves. */
export function tipsMergedInto(repo: Repo, commit: string): Promise<Set<string>> {
  const known = answers.get(repo) ?? new Map<string, Promise<Set<string>>>();
  const answer = known.get(commit) ??
    repo.git.lines(["for-each-ref", "--format=%(objectname)", `--merged=${commit}`, HEADS]).then((tips) =>
      new Set(tips)
    );
  answers.set(repo, known.set(commit, answer));
  return answer;
}
