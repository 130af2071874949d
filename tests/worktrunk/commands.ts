// The next command of a story, chosen to suit the world as it is. To cover another, add it to COMMANDS.
import type { Dice } from "../laws/dice.ts";
import { quote } from "../support/sandbox.ts";
import { ALIASES, HOOK_TYPES, SETTINGS, VARIABLES } from "./configs.ts";
import type { Facts } from "./facts.ts";
import type { Step } from "./twins.ts";
import { edit } from "./world.ts";

const FILTERS = ["sanitize", "sanitize_db", "sanitize_hash", "hash", "hash_port", "dirname", "basename", "codename(2)"];
const EXPRESSIONS = [
  "vars | tojson",
  "vars.port",
  "vars.config.port | default(0)",
  "worktree_path_of_branch('one')",
  "expected_worktree_path_of_branch('team/new')",
  "upstream is defined",
  "target",
];

/** The words that commands share. */
class Words {
  constructor(readonly dice: Dice, private readonly facts: Facts) {}

  /** Mostly a branch that exists. */
  branch(): string {
    const odd = ["@", "^", "-", "theirs", "origin/theirs", "nowhere", "v1", "HEAD"];
    const paths = this.facts.worktrees.map(({ path }) => `../${path}`);
    const names = this.dice.weighted([[10, this.facts.branches], [2, odd], [1, paths]]);
    return this.dice.pick(names.length > 0 ? names : odd);
  }

  /** For a command that stores whatever it is given. */
  realBranch(): string {
    return this.dice.pick(this.facts.branches.length > 0 ? this.facts.branches : ["main"]);
  }

  branchOnceIn(count: number, ...flag: string[]): string[] {
    return this.dice.maybe(count, ...flag, this.branch());
  }

  /** Each flag, once in `count` times. */
  flags(count: number, ...flags: string[]): string[] {
    return flags.filter(() => this.dice.oneIn(count)).flatMap((flag) => flag.split(" "));
  }

  json(): string[] {
    return this.dice.oneIn(4) ? [] : ["--format=json"];
  }

  hooks(): string[] {
    return this.dice.weighted([[8, ["--yes"]], [1, ["--no-hooks"]], [2, []]]);
  }

  stage(): string[] {
    return this.dice.maybe(4, `--stage=${this.dice.pick(["all", "tracked", "none"])}`);
  }

  template(): string {
    const { dice } = this;
    const filtered = `${dice.pick(["branch", "worktree_path", "repo"])} | ${dice.pick(FILTERS)}`;
    return `{{ ${dice.pick([dice.pick(VARIABLES), filtered, dice.pick(EXPRESSIONS)])} }}`;
  }

  forwarded(): string[] {
    return this.flags(4, "--zone=7", "--other=8", "-- x --y");
  }
}

const EXECUTE = "-x note -- execute branch={{branch}} base={{base|default('unset')}} path={{worktree_path}}";

type Command = [weight: number, name: string, args: (words: Words, dice: Dice) => string[], prints?: "data"];

// deno-fmt-ignore
const COMMANDS: Command[] = [
  [8, "switch", (w) => [w.branch(), ...w.flags(8, "--no-cd", "--clobber"), ...w.hooks(), ...w.json(), ...w.flags(8, EXECUTE)]],
  [8, "switch --create", (w, dice) => [
    dice.oneIn(8) ? w.branch() : dice.pick(["new", "team/new", "theirs", "team-three", dice.mark()]),
    ...w.branchOnceIn(3, "--base"), ...w.flags(10, "--no-cd", "--clobber", "--path ../placed"),
    ...w.hooks(), ...w.json(), ...w.flags(8, EXECUTE),
  ]],
  [10, "list", (w) => [...w.flags(3, "--branches", "--remotes", "--full"), ...w.json()]],
  [3, "list statusline", (w) => w.json()],
  [12, "merge", (w) => [
    ...w.branchOnceIn(6), ...w.branchOnceIn(6, "--branch"),
    ...w.flags(6, "--no-squash", "--no-commit", "--no-rebase", "--no-remove", "--no-ff"),
    ...w.stage(), ...w.hooks(), ...w.json(),
  ]],
  [10, "remove", (w) => [
    ...w.branchOnceIn(2), ...w.branchOnceIn(5), ...w.flags(3, "--force", "--foreground"),
    ...w.flags(6, "-D", "--no-delete-branch"), ...w.hooks(), ...w.json(),
  ]],
  [4, "step commit", (w, dice) => [...w.branchOnceIn(5, "--branch"), ...w.stage(), ...w.hooks(), ...dice.oneIn(8) ? ["--dry-run"] : w.json()]],
  [4, "step squash", (w, dice) => [...w.branchOnceIn(4), ...w.stage(), ...w.hooks(), ...dice.oneIn(8) ? ["--dry-run"] : w.json()]],
  [4, "step rebase", (w) => [...w.branchOnceIn(3), ...w.json()]],
  [4, "step push", (w) => [...w.branchOnceIn(3), ...w.flags(3, "--no-ff"), ...w.json()]],
  [2, "step diff", (w) => [...w.branchOnceIn(3), ...w.branchOnceIn(4, "--branch"), ...w.flags(3, "-- --stat")], "data"],
  [3, "step copy-ignored", (w) => [
    ...w.branchOnceIn(4, "--from"), ...w.branchOnceIn(3, "--to"),
    ...w.flags(5, "--dry-run", "--force", "--require-include"), ...w.json(),
  ]],
  [3, "step eval", (w) => [w.template(), ...w.json()], "data"],
  [2, "step for-each", (w, dice) => [
    ...w.json(), "--", ...dice.pick([["note", "each", `value=${w.template()}`], ["test", "-e", ".env"], ["pwd"]]),
  ], "data"],
  [3, "step promote", (w) => [...w.branchOnceIn(2), ...w.json()]],
  [4, "step prune", (w, dice) => [
    ...dice.oneIn(5) ? [] : ["--min-age=0s"], ...w.flags(3, "--dry-run", "--foreground"), ...w.flags(2, "--yes"), ...w.json(),
  ]],
  [3, "step relocate", (w) => [...w.branchOnceIn(4), ...w.flags(4, "--dry-run", "--commit", "--clobber"), ...w.flags(2, "--yes"), ...w.json()]],
  [1, "step tether", (_, dice) => ["--", ...dice.pick([["note", "tethered"], ["sh", "-c", "exit 4"]])]],
  [6, "hook", (w, dice) => [
    dice.pick(HOOK_TYPES), ...dice.maybe(4, dice.pick(["first", "user:", "project:", "user:second", "nothing"])),
    ...dice.oneIn(5) ? [] : ["--yes"], ...w.flags(6, "--dry-run", "--foreground", "--branch=other"), ...w.forwarded(),
  ]],
  [2, "hook show", (w, dice) => [...dice.maybe(2, dice.pick(HOOK_TYPES)), ...w.flags(2, "--expanded"), ...w.json()]],
  [4, "alias", (w, dice) => [
    ...dice.oneIn(5) ? [] : ["--yes"], ...dice.maybe(5, "step"), dice.pick(ALIASES), ...dice.maybe(3, "word"), ...w.forwarded(),
  ]],
  [1, "config alias", (_, dice) => [dice.pick(["show", "dry-run"]), dice.pick(ALIASES)]],
  [2, "config show", (w) => w.json()],
  [2, "config approvals list", (w) => w.json()],
  [2, "config approvals add", (w, dice) => [...w.flags(4, "--all"), ...dice.oneIn(5) ? [] : ["--yes"]]],
  [1, "config approvals clear", (w) => w.flags(3, "--global", "--stale")],
  [2, "config state get", (w) => w.json()],
  [1, "config state clear", (w) => w.flags(2, "--yes")],
  [1, "config state cache", (w, dice) => [dice.pick(["get", "clear"]), ...w.json()]],
  [1, "config state logs", (w, dice) => [dice.pick(["get", "clear"]), ...w.json()]],
  [2, "config state default-branch", (w, dice) => dice.pick([[], ["get"], ["set", w.realBranch()], ["clear"]]), "data"],
  [1, "config state previous-branch", (w, dice) => dice.pick([["get"], ["set", w.realBranch()], ["clear"]]), "data"],
  [3, "config state marker", (w, dice) => [
    ...dice.pick([["get", ...w.json()], ["set", "🚧"], ["set", "busy"], ["clear", ...w.flags(3, "--all")]]),
    ...w.branchOnceIn(3, "--branch"),
  ], "data"],
  [4, "config state vars", (w, dice) => [
    ...dice.pick([
      ["set", "port=3000"], ["set", "port=a=b"], ["set", 'config={"port": 1}'], ["get", "port"], ["list", ...w.json()],
      ["clear", dice.pick(["port", "--all"])],
    ]),
    ...w.branchOnceIn(4, "--branch"),
  ], "data"],
];

/** Mostly a linked worktree, where there is most to do. */
function chooseFolder(dice: Dice, { worktrees, values }: Facts): string {
  const present = worktrees.filter(({ present }) => present).map(({ path }) => path);
  const linked = present.filter((path) => !/^repo(\.(main|master|trunk))?$/.test(path));
  if (present.length === 0 || dice.oneIn(20)) {
    return values.has("file repo.git") ? "repo.git" : dice.pick(["repo", "."]);
  }
  const worktree = dice.pick(linked.length > 0 && !dice.oneIn(3) ? linked : present);
  return dice.oneIn(6) && values.has(`file ${worktree}/sub`) ? `${worktree}/sub` : worktree;
}

export function chooseStep(dice: Dice, facts: Facts): Step {
  const [, name, choose, prints] = dice.weighted(COMMANDS.map((command) => [command[0], command] as const));
  const cwd = chooseFolder(dice, facts);
  const args = [...name === "alias" ? [] : name.split(" "), ...choose(new Words(dice, facts), dice)];
  const edits = facts.values.has(`index ${cwd}`) && dice.oneIn(/commit|squash/.test(name) ? 2 : 6);
  const prelude = edits
    ? `(cd ${quote(cwd)}; ${edit(dice)}${dice.oneIn(4) ? "; git commit -qam More" : ""})`
    : undefined;
  const globals = dice.maybe(15, "--config-set", dice.pick(SETTINGS));
  const step = { name, prelude, cwd, args: [...globals, ...args], printsData: prints === "data" };
  return dice.oneIn(12) ? { ...step, cwd: ".", args: ["-C", cwd, ...step.args] } : step;
}
