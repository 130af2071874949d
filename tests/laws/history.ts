// The commits of a world, as one stream for `git fast-import`.
import type { Dice } from "./dice.ts";
import { collide, IGNORE_RULES, IGNORED, OTHERS, show, SUBMODULE } from "./names.ts";

export type Tree = Map<string, { mode: string; content: string }>;

/** Stands in the stream for the submodule's commit, which is known only once the script runs. */
export const LIBRARY_COMMIT = "LIBRARYCOMMIT";

export interface HistoryWishes {
  families: string[][];
  submodule: boolean;
  /** `main` has all that the other branches changed. */
  integrated: boolean;
  /** `one` descends from the tip of `main`. */
  upToDate: boolean;
  /** The paths that a branch changes. */
  pathsOf: (branch: string) => string[];
}

function place(tree: Tree, path: string, content: string, mode = "100644") {
  for (const other of tree.keys()) if (collide(path, other)) tree.delete(other);
  tree.set(path, { mode, content });
}

/** Applies to `tree` what changed from `from` to `to`. */
function replay(tree: Tree, from: Tree, to: Tree) {
  for (const path of from.keys()) if (!to.has(path)) tree.delete(path);
  for (const [path, file] of to) if (from.get(path) !== file) place(tree, path, file.content, file.mode);
}

function firstTree(dice: Dice, { families, submodule }: HistoryWishes) {
  const tree: Tree = new Map();
  place(tree, ".gitignore", IGNORE_RULES);
  place(tree, ".gitattributes", "*.nb filter=strip\n");
  for (const family of families) if (!dice.oneIn(4)) place(tree, dice.pick(family), dice.content());
  if (dice.oneIn(3)) place(tree, dice.pick([".env", "cache/blob"]), dice.content());
  if (submodule) {
    place(tree, ".gitmodules", `[submodule "${SUBMODULE}"]\npath = ${SUBMODULE}\nurl = ../library\n`);
    place(tree, SUBMODULE, LIBRARY_COMMIT, "160000");
  }
  return tree;
}

function change(dice: Dice, tree: Tree, path: string) {
  const old = tree.get(path);
  const kind = dice.pick(old ? ["edit", "edit", "write", "delete"] : ["write", "write", "executable", "link"]);
  if (kind === "delete") tree.delete(path);
  else if (kind === "link") place(tree, path, dice.linkTarget(), "120000");
  else if (kind === "edit" && old?.mode === "100644") place(tree, path, `${dice.mark()}\n${old.content}`);
  else place(tree, path, dice.content(), kind === "executable" ? "100755" : "100644");
  return `${kind} ${show(path)}`;
}

function commitRecord(branch: string, number: number, parents: number[], tree: Tree) {
  const data = (bytes: string) => `data ${bytes.length}\n${bytes}\n`;
  const quoted = (path: string) => `"${path.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`;
  return [
    `commit refs/heads/${branch}\nmark :${number}\n`,
    `committer Test <test@example.com> ${1_700_000_000 + number} +0000\n${data(`Commit ${number}`)}`,
    ...parents.map((parent, position) => `${position === 0 ? "from" : "merge"} :${parent}\n`),
    "deleteall\n",
    ...[...tree].map(([path, { mode, content }]) =>
      mode === "160000"
        ? `M ${mode} ${content} ${quoted(path)}\n`
        : `M ${mode} inline ${quoted(path)}\n${data(content)}`
    ),
  ].join("");
}

export function generateHistory(dice: Dice, wishes: HistoryWishes) {
  type Tip = { number: number; tree: Tree };
  const [stream, story]: [string[], string[]] = [[], []];
  const committed = new Set<string>();
  const commit = (branch: string, parents: Tip[], edit: (tree: Tree) => string): Tip => {
    const tree = parents[0] ? new Map(parents[0].tree) : firstTree(dice, wishes);
    const [number, numbers] = [stream.length + 1, parents.map((parent) => parent.number)];
    story.push(`commit ${number} on ${branch}, after [${numbers}]: ${edit(tree)}`);
    stream.push(commitRecord(branch, number, numbers, tree));
    for (const path of tree.keys()) committed.add(path);
    return { number, tree };
  };
  const grow = (branch: string, tip: Tip, count: number) => {
    for (; count > 0; count--) {
      tip = commit(branch, [tip], (tree) => {
        const paths = [dice.pick(wishes.pathsOf(branch)), dice.pick(wishes.pathsOf(branch))];
        if (branch === "one" && tree.has(SUBMODULE) && dice.oneIn(8)) paths.push(SUBMODULE);
        const ignored = IGNORED.filter((path) => tree.has(path));
        const untracked = dice.oneIn(2) ? ignored : [];
        for (const path of untracked) tree.delete(path);
        if (ignored.length === 0 && dice.oneIn(6)) paths.push(dice.pick(branch === "main" ? ["debug.log"] : IGNORED));
        return [...untracked.map((path) => `untrack ${show(path)}`), ...paths.map((path) => change(dice, tree, path))]
          .join(", ");
      });
    }
    return tip;
  };

  const base = commit("main", [], (tree) => [...tree.keys()].map(show).join(" "));
  let main = grow("main", base, dice.below(2));
  const fork = wishes.upToDate ? main : base;
  let one = grow("one", fork, 1 + dice.below(3));
  if (fork !== main && dice.oneIn(3)) {
    one = commit("one", [one, main], (tree) => {
      replay(tree, base.tree, main.tree);
      return dice.oneIn(3) ? "merge" : `merge, and ${change(dice, tree, OTHERS.merged)}`;
    });
  }
  const two = grow("two", base, 1);
  if (wishes.integrated) {
    main = commit("main", [main], (tree) => (replay(tree, fork.tree, one.tree), "squash of one"));
    main = commit("main", [main, two], (tree) => (replay(tree, base.tree, two.tree), "merge"));
  } else if (!wishes.upToDate) main = grow("main", main, 1);
  return {
    stream: stream.join(""),
    story,
    committed: [...committed],
    trees: { main: main.tree, one: one.tree, two: two.tree },
  };
}
