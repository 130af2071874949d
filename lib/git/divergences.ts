// How many commits stand to one target, from three walks instead of one for each.
import type { Git } from "./git.ts";

export interface Divergence {
  ahead: number;
  behind: number;
  /** Absent when the histories do not meet. */
  base?: string;
}

/** Some commits, numbered. `outside` holds the parents that are not among them. */
class Graph {
  private readonly numbers: Map<string, number>;
  private readonly parents: number[][];
  private readonly outside: string[][];

  constructor(lines: readonly string[]) {
    const commits = lines.map((line) => line.split(" "));
    this.numbers = new Map(commits.map(([commit = ""], number) => [commit, number]));
    this.parents = commits.map((line) => line.slice(1).flatMap((parent) => this.numbers.get(parent) ?? []));
    this.outside = commits.map((line) => line.slice(1).filter((parent) => !this.numbers.has(parent)));
  }

  get size(): number {
    return this.numbers.size;
  }

  /** How many of them a commit leads to, and where it leaves them. */
  from(commit: string): { count: number; exits: Set<string> } {
    const first = this.numbers.get(commit);
    if (first === undefined) return { count: 0, exits: new Set([commit]) };
    const [seen, queue, exits] = [new Uint8Array(this.size), [first], new Set<string>()];
    for (const number of queue) {
      for (const exit of this.outside[number] ?? []) exits.add(exit);
      for (const parent of this.parents[number] ?? []) {
        if (!seen[parent]) queue.push(parent);
        seen[parent] = 1;
      }
    }
    return { count: queue.length, exits };
  }
}

async function graphOf(git: Git, revisions: readonly string[]): Promise<Graph> {
  return new Graph(await git.lines(["rev-list", "--parents", "--stdin"], { input: `${revisions.join("\n")}\n` }));
}

/** A tip that meets the target's history in several places, or in none, is left out. All others lead to `oldest`. */
export async function divergences(
  git: Git,
  target: string,
  tips: readonly string[],
): Promise<{ byTip: Map<string, Divergence>; oldest?: string }> {
  const own = await graphOf(git, [...tips, `^${target}`]);
  const simple = tips.flatMap((tip) => {
    const { count: ahead, exits: [base, another] } = own.from(tip);
    return base === undefined || another ? [] : [{ tip, ahead, base }];
  });
  const bases = [...new Set(simple.map(({ base }) => base))].filter((base) => base !== target);
  const oldest = bases.length > 1 ? await git.ask(["merge-base", "--octopus", ...bases]) : bases[0];
  const theirs = bases.length > 0 ? await graphOf(git, [target, ...oldest ? [`^${oldest}`] : []]) : new Graph([]);
  const behind = new Map(bases.map((base) => [base, theirs.size - theirs.from(base).count]));
  const byTip = new Map(simple.map(({ tip, ahead, base }) => [tip, { ahead, behind: behind.get(base) ?? 0, base }]));
  return { byTip, oldest };
}
