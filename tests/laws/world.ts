// A repository with worktrees in a random state, as one shell script.
import { quote } from "../support/sandbox.ts";
import type { Dice } from "./dice.ts";
import { generateHistory, LIBRARY_COMMIT, type Tree } from "./history.ts";
import {
  collide,
  FAMILIES,
  FILTERED,
  IGNORED,
  MAIN,
  NESTED,
  NOT_UTF8,
  OTHERS,
  printfFormat,
  show,
  SUBMODULE,
} from "./names.ts";

/** What a command needs in order to go through. */
export interface Needs {
  /** Worktrees, by branch, in which git sees no change. */
  clean?: string[];
  /** Branch whose worktree has some work for certain. */
  dirty?: string;
  integrated?: boolean;
  upToDate?: boolean;
  detached?: boolean;
  /** `one` is stacked on `below`, which has moved on as `main` has, and `above` on `one`. Neither has a worktree. */
  stacked?: boolean;
  /** The worktree of `one` is not where it belongs. */
  misplaced?: boolean;
  /** And a folder of the user's is there. */
  blocked?: boolean;
  /** Uncommitted work lies on the paths that other branches change. */
  contested?: boolean;
}

export interface World {
  script: string;
  story: string[];
  /** The folder of each branch's worktree. */
  folders: Record<string, string>;
  /** Paths that a command is likely to write. */
  busyPaths: string[];
  /** The files that `one` has committed and `main` has otherwise, and one that both have. */
  offeredPaths: string[];
  autocrlf: boolean;
}

export const BLOCKER = `${MAIN}.one`;

const VISIBLE_EDITS = [
  ...["put", "append", "append", "put_private", "put_executable", "put_link", "delete", "untrack"],
  ...["stage", "stage_then_edit", "stage_then_delete", "intend_to_add"],
];

class Script {
  readonly lines: string[] = [];
  readonly story: string[] = [];

  constructor(readonly dice: Dice) {}

  tell(line: string) {
    this.lines.push(line);
    this.story.push(line);
  }

  enter(folder: string) {
    this.lines.push(`cd "$world"/${folder}`);
    this.story.push(`in ${folder}:`);
  }

  /** Calls a function of edits.sh. */
  edit(name: string, path: string, argument?: string) {
    argument ??= name === "put_link" ? this.dice.linkTarget() : this.dice.content();
    this.lines.push(`${name} ${quote(`./${path}`)} ${name === "restrict" ? argument : printfFormat(argument)}`);
    this.story.push(`  ${name} ${show(path)} (${argument.match(/mark\d+/) ?? argument})`);
  }
}

function addWork(script: Script, tree: Tree, paths: string[], clean: boolean) {
  const { dice } = script;
  for (let count = clean ? 0 : dice.pick([0, 1, 2, 4]); count > 0; count--) {
    script.edit(dice.pick(VISIBLE_EDITS), dice.pick(paths));
  }
  const tracked = paths.filter((path) => tree.has(path));
  if (tracked.length > 0 && dice.oneIn(clean ? 12 : 5)) {
    script.edit(dice.pick(["edit_skipped", "edit_assumed", "make_private"]), dice.pick(tracked));
  }
  if (tree.get(FILTERED)?.content.endsWith("\n") && dice.oneIn(4)) {
    script.edit("add_filtered_line", FILTERED, `${dice.mark()}\n`);
  }
}

function addIgnoredFiles(script: Script, tree: Tree, wanted: (path: string) => boolean) {
  const { dice } = script;
  const free = IGNORED.filter((path) => ![...tree.keys()].some((tracked) => collide(path, tracked)));
  for (const path of free.filter(wanted)) {
    script.edit(dice.pick(["put", "put", "put_private", "put_link"]), path);
  }
}

function addSubmodule(script: Script, folder: string, clean: boolean) {
  const { dice } = script;
  script.tell(dice.oneIn(3) ? `clone_library ${SUBMODULE}` : "git submodule -q update --init");
  if (dice.oneIn(4)) return;
  script.enter(`${folder}/${SUBMODULE}`);
  const edit = dice.pick(["commit_aside", "stash", "edit_skipped", "edit_assumed", ...clean ? [] : ["commit", "put"]]);
  script.edit(edit, OTHERS.library);
  script.enter(folder);
  if (edit === "commit" && dice.oneIn(2)) script.tell(`git commit -qm Bump ${SUBMODULE}`);
}

function addRestriction(script: Script) {
  const [path, mode] = script.dice.pick(
    [
      ["locked", "000"],
      ["locked", "555"],
      [OTHERS.locked, "000"],
      [OTHERS.locked, "444"],
      ["dir", "555"],
      ["cache", "555"],
      ["cache", "000"],
      [".env", "000"],
      ["a.txt", "444"],
    ] as const,
  );
  if (path.startsWith("locked")) script.edit("put", OTHERS.locked);
  script.edit("restrict", path, mode);
}

/** Mostly each branch keeps to paths of its own, or few commands would get past the conflicts. */
function sharePaths(dice: Dice, families: string[][]) {
  const owners = ["main", "one", "one", "two", "main's work"];
  const offset = dice.below(owners.length);
  const shared = dice.oneIn(8) ? [dice.pick(families), dice.pick(families)].flat() : undefined;
  return (owner: string) =>
    shared ?? families.filter((_, position) => owners[(position + offset) % owners.length] === owner).flat();
}

export function generateWorld(dice: Dice, needs: Needs, options: { permissions: boolean; large: boolean }): World {
  const script = new Script(dice);
  const families = dice.oneIn(5) ? [...FAMILIES, NOT_UTF8] : FAMILIES;
  const pathsOf = sharePaths(dice, families);
  const submodule = dice.oneIn(6);
  const { integrated = false, upToDate = dice.oneIn(4) } = needs;
  const { stream, story, committed, trees } = generateHistory(dice, {
    families,
    submodule,
    integrated,
    upToDate,
    pathsOf,
  });
  const folders: Record<string, string> = { main: MAIN, one: needs.misplaced ? "astray" : `${MAIN}.one` };
  if (dice.oneIn(4)) folders.two = `${MAIN}.two`;

  script.lines.push(
    "world=$PWD",
    submodule
      ? `start_repository library ${printfFormat(dice.content())}; library=$(git -C library rev-parse HEAD)`
      : "library=",
    `git init -q ${MAIN}; cd ${MAIN}`,
    `{ ${stream.split(LIBRARY_COMMIT).map((part) => `printf ${printfFormat(part)};`).join(' printf "$library"; ')} } |`,
    "git fast-import --quiet",
    `printf '[filter "strip"]\\nclean = sed /^output/d\\n' >>.git/config`,
  );
  const autocrlf = dice.oneIn(6);
  if (autocrlf) script.tell(`git config core.autocrlf ${dice.pick(["true", "true", "input"])}`);
  script.lines.push("git reset -q --hard");
  if (dice.oneIn(8)) script.edit("stash", "a.txt");
  for (const [branch, folder] of Object.entries(folders).slice(1)) {
    script.tell(`git worktree add -q ../${folder} ${branch}`);
  }
  if (needs.stacked) {
    script.tell("git branch below main; git branch above $(git commit-tree -m Above -p one 'one^{tree}')");
    script.tell('git config branch.one.wt-base "1 $(git merge-base main one) below"');
    script.tell('git config branch.above.wt-base "1 $(git rev-parse one) one"');
  }

  const endangered = IGNORED.filter((path) => committed.some((other) => collide(path, other)));
  for (const [branch, folder] of Object.entries(folders)) {
    const tree = trees[branch as keyof typeof trees];
    const clean = needs.clean?.includes(branch) === true && !dice.oneIn(12);
    script.enter(folder);
    if (branch === "one" ? needs.detached : branch === "two" && dice.oneIn(3)) {
      script.tell("git checkout -q --detach");
      script.edit("commit", OTHERS.merged);
    }
    if (dice.oneIn(12)) script.tell(`git sparse-checkout set --skip-checks ${dice.pick(["dir", "shape"])}`);
    if (tree.get(SUBMODULE)?.mode === "160000" && !dice.oneIn(4)) addSubmodule(script, folder, clean);
    const own = pathsOf(branch === "main" ? "main's work" : branch);
    // What lies in the way often ends in a refusal, above all in the target.
    const inTheWay = needs.contested || dice.oneIn(branch === "main" ? 10 : 3);
    addWork(script, tree, inTheWay ? [...own, ...pathsOf("one")] : own, clean);
    addIgnoredFiles(script, tree, (path) => {
      if (!endangered.includes(path)) return dice.oneIn(needs.contested ? 2 : 5);
      return inTheWay && !dice.oneIn(4);
    });
    if (needs.dirty === branch) script.edit("put", OTHERS.fresh);
    if (options.large) script.edit("put_large", OTHERS.large, dice.mark());
    if (!clean && dice.oneIn(14)) script.edit("start_repository", NESTED);
    if (dice.oneIn(12)) {
      // Drawn even where it cannot be used, so that a seed means the same on every machine.
      const restricted = new Script(dice);
      addRestriction(restricted);
      if (options.permissions) script.lines.push(...restricted.lines), script.story.push(...restricted.story);
    }
  }
  if (needs.blocked) script.enter("."), script.edit("put", `${BLOCKER}/${OTHERS.fresh}`);
  if (!dice.oneIn(3)) {
    // Otherwise every file looks as if it were written while the command ran.
    script.story.push("all files are old");
    script.lines.push(
      'cd "$world"; find . -name .git -prune -o -exec touch -h -d 2024-01-01 {} + || true',
      ...Object.values(folders).map((folder) => `git -C ${folder} update-index -q --refresh || true`),
    );
  }
  return {
    script: script.lines.join("\n"),
    story: [...story, ...script.story],
    folders,
    busyPaths: [...pathsOf("one"), ...pathsOf("main"), ...endangered],
    offeredPaths: [...trees.one].filter(([path, file]) => trees.main.get(path) !== file || path === ".gitignore")
      .map(([path]) => path),
    autocrlf,
  };
}
