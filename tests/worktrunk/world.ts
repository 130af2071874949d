// The shell script that makes a seed's repository. It uses git alone, so that neither program has a head start.
import type { Dice } from "../laws/dice.ts";
import { quote } from "../support/sandbox.ts";
import { projectConfig, userConfig } from "./configs.ts";

const BRANCHES = ["one", "two", "team/three", "Vier_4.x", "fünf"];

const FUNCTIONS = `clock=1700000000
tick() { clock=$((clock + 60)); export GIT_AUTHOR_DATE="$clock +0000" GIT_COMMITTER_DATE="$clock +0000"; }
save() { tick; git add -A; git commit -q --allow-empty -m "$1"; }
add() { echo "$2" >>"$1"; save "Add $2 to $1"; }`;

// Comparing less of a file's stat keeps the index of a copied worktree fresh.
const GIT_CONFIG = [
  "[user]\nname = Test\nemail = test@example.com",
  "[core]\ncheckStat = minimal\ntrustctime = false",
  "[gc]\nauto = 0\n[maintenance]\nauto = false",
];

function file(path: string, lines: string[]): string {
  return `mkdir -p "$(dirname ${path})"; cat >${path} <<'END'\n${lines.join("\n")}\nEND`;
}

/** Shell text that leaves uncommitted work in the current worktree. */
export function edit(dice: Dice): string {
  const mark = dice.mark();
  return dice.weighted([
    [3, `echo ${mark} >>a`],
    [3, `echo ${mark} >${mark}`],
    [2, `echo ${mark} >${mark}; git add ${mark}`],
    [1, `echo ${mark} >>b; git add b; echo again >>b`],
    [1, `echo ${mark} >'sub/ä ${mark}'`],
    [1, "rm -f b"],
    [1, `git mv b ${mark} || true`],
    [1, "chmod +x a"],
    [3, `mkdir -p build; echo ${mark} | tee .env build/out >sub/run.log`],
  ]);
}

function history(dice: Dice, branch: string, trunk: string): string[] {
  const own = () => `add ${dice.mark()} work`;
  const onTrunk = (script: string) => `(cd "$PRIMARY"; ${script}); tick`;
  return dice.weighted<() => string[]>([
    [3, () => []],
    [4, () => [own()]],
    [3, () => [own(), own()]],
    [2, () => [`add a ${dice.mark()}`, onTrunk(`add a ${dice.mark()}`)]],
    [1, () => [own(), onTrunk(`git merge -q --ff-only ${branch}`)]],
    [2, () => [own(), own(), onTrunk(`git merge -q --squash ${branch}; save Squashed`)]],
    [1, () => [own(), onTrunk(own()), `git merge -q --no-edit ${trunk}`]],
    [1, () => [own(), own(), onTrunk(`tick; git cherry-pick ${trunk}..${branch}`)]],
    [1, () => [own(), onTrunk(`git merge -q --no-ff --no-edit ${branch}`)]],
    [1, () => ["git mv sub/c sub/moved", "printf '\\0\\1' >binary", "save 'Move c'"]],
    [1, () => [`git reset -q $(git commit-tree -m Unrelated HEAD^{tree})`]],
    [1, () => [own(), "git rm -q $(git diff --name-only HEAD^)", "save Revert"]],
    [1, () => [file(".config/wt.toml", projectConfig(dice, dice.mark())), "save 'Change the hooks'"]],
  ])();
}

function condition(dice: Dice, branch: string, trunk: string): string[] {
  const clash = `add b mine; (cd "$PRIMARY"; add b ${dice.mark()})`;
  return dice.weighted<() => string[]>([
    [14, () => []],
    [8, () => [edit(dice), ...dice.maybe(2, edit(dice))]],
    [2, () => ["git checkout -q --detach", ...dice.maybe(2, "add detached work")]],
    [1, () => [`git worktree lock ${dice.pick(["", "--reason 'on a stick'"])} .`]],
    [1, () => [clash, `git rebase -q ${trunk} || true`]],
    [1, () => [clash, `git merge -q ${trunk} || true`]],
    [1, () => [clash, `git cherry-pick ${trunk} || true`]],
    [1, () => [`git worktree add -q -f "$WORLD/again-${dice.mark()}" ${branch}`]],
    [1, () => [`git worktree move "$PWD" "$PRIMARY/.worktrees-${dice.mark()}"`]],
    [1, () => ['rm -rf "$PWD"']],
    [3, () => ['git worktree remove "$PWD"']],
    [1, () => [`git worktree move "$PWD" "$WORLD/elsewhere-${dice.mark()}"`]],
    [1, () => [`git checkout -q -b ${branch}-next`]],
  ])();
}

function tracking(dice: Dice, branch: string): string[] {
  const push = `git push -q -u origin ${branch}`;
  return dice.weighted([
    [4, []],
    [2, [push]],
    [1, [push, `add ${dice.mark()} unpushed`]],
    [1, [`add ${dice.mark()} unpulled`, push, "git reset -q --hard HEAD^"]],
    [1, [push, `git push -q origin :${branch}`]],
  ]);
}

function remote(dice: Dice, trunk: string): string[] {
  return [
    `git init -q --bare --template= -b ${trunk} "$WORLD/origin.git"; git remote add origin "$WORLD/origin.git"`,
    `git push -q origin ${trunk}:refs/heads/theirs; git push -q -u origin ${trunk}`,
    ...dice.oneIn(3) ? [] : [`git remote set-head origin ${trunk}`],
    ...dice.maybe(6, 'git remote add fork "$WORLD/origin.git"; git fetch -q fork'),
  ];
}

export function worldScript(dice: Dice): string {
  const [isBare, hasRemote] = [dice.oneIn(4), dice.oneIn(2)];
  const trunk = dice.weighted([[6, "main"], [1, "master"], [1, "trunk"]]);
  const branches = BRANCHES.filter((_, place) => place === 0 || dice.oneIn(place + 1));
  return [
    FUNCTIONS,
    file("home/.gitconfig", GIT_CONFIG),
    file("home/.config/worktrunk/config.toml", userConfig(dice, isBare)),
    ...isBare
      ? [
        `git init -q --bare --template= -b ${trunk} repo.git`,
        `git -C repo.git worktree add -q --orphan -b ${trunk} ../repo.${trunk}; cd repo.${trunk}`,
      ]
      : [`git init -q --template= -b ${trunk} repo; cd repo`],
    "PRIMARY=$PWD; mkdir sub; seq 5 >a; seq 11 19 >b; echo c >sub/c",
    "printf '%s\\n' .env build/ '*.log' '.worktrees*/' >.gitignore",
    ...dice.maybe(6, "echo .env >.worktreeinclude"),
    ...dice.oneIn(2) ? [file(".config/wt.toml", projectConfig(dice, "first"))] : [],
    "save Start",
    ...hasRemote ? remote(dice, trunk) : [],
    ...branches.flatMap((branch) => [
      `cd "$PRIMARY"; tree="$WORLD"/${quote(`repo.${branch.replace("/", "-")}`)}`,
      `git worktree add -q -b ${branch} "$tree"; cd "$tree"`,
      ...history(dice, branch, trunk),
      ...hasRemote ? tracking(dice, branch) : [],
      ...condition(dice, branch, trunk),
    ]),
    'cd "$PRIMARY"',
    ...dice.maybe(3, "add later work"),
    ...hasRemote
      ? dice.weighted([
        [2, []],
        [2, ["git push -q"]],
        [1, ["add upstream work; git push -q; git reset -q --hard HEAD^"]],
      ])
      : [],
    ...dice.maybe(8, `git tag ${dice.pick(["v1", "v1", "one"])}`),
    ...dice.maybe(8, `git worktree add -q --orphan -b unborn "$WORLD/repo.unborn"`),
    ...dice.maybe(8, `mkdir "$WORLD/repo.new"; echo squatter >"$WORLD/repo.new/file"`),
    ...dice.maybe(8, "git config worktrunk.state.one.vars.port 8080"),
    ...dice.maybe(12, "git checkout -q -b aside"),
    ...dice.maybe(2, "mkdir build; echo primary | tee .env build/out >sub/run.log"),
    ...dice.maybe(6, edit(dice)),
  ].join("\n");
}
