// Runs every command that has --format=json, and holds its answer against the tables of the reference.
import assert from "node:assert/strict";
import { join } from "node:path";
import { everyCommand } from "../../lib/cli/spec.ts";
import { ROOT } from "../../lib/main/commands.ts";
import { GH, gitHub, hosted } from "../support/github.ts";
import { startReview } from "../support/review.ts";
import { findProgram, type Sandbox, test, write } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";
import { ANSWERS, faultsOf } from "./json_shapes.ts";
import { textOf } from "./pages.ts";

const COMMANDS = everyCommand(ROOT).filter(([, { flags }]) => flags?.format?.choices?.includes("json"))
  .map(([path]) => path.join(" ").replace(/(?<=plugins )\w+/, "<agent>"));

/** The type in the row that names the most words of a command line. `<…>` stands for any word but a flag. */
function typeOf(line: string) {
  const words = ["wt", ...line.split(" ")];
  const fits = (word: string, index: number) =>
    word.startsWith("--")
      ? words.includes(word)
      : word.startsWith("<")
      ? /^\w/.test(words[index] ?? "")
      : word === words[index];
  const [row] = ANSWERS.filter(({ command }) => command.split(" ").every(fits))
    .sort((a, b) => b.command.length - a.command.length);
  return row.type;
}

function assertDocumented(line: string, stdout: string) {
  const answer = JSON.parse(stdout);
  assert.notEqual(Object.keys(answer ?? {}).length, 0, `wt ${line} gave nothing to check`);
  const faults = faultsOf(answer, typeOf(line));
  assert.ok(faults.length === 0, `wt ${line}:\n${faults.join("\n")}`);
  return answer;
}

/** Gives a function that runs a command line, whose words have no spaces, and checks its answer. */
function checker(box: Sandbox) {
  return async (line: string, { cwd = box.repo, code = 0, env = {} } = {}) => {
    const result = await box.tryWt(line.replace(/(?= -- )|$/, " --format=json").split(" "), { cwd, env });
    assert.equal(result.code, code, `wt ${line}: ${result.stderr}`);
    return assertDocumented(line, result.stdout);
  };
}

Deno.test("each command with --format=json has a row in the reference and is run here, and no row is stale", () => {
  const listed = ANSWERS.map(({ command }) => command.replace(/^wt | --.*| <\w+>$/g, ""));
  assert.deepEqual([...new Set(listed)].sort(), [...new Set(COMMANDS)].sort());
  const source = textOf("tests/docs/json_test.ts");
  const isRun = (name: string) =>
    new RegExp(`(check|assertDocumented)\\(["\`]${name.replace("<agent>", "\\w+")}[ "]`).test(source);
  assert.deepEqual(COMMANDS.filter((name) => !isRun(name)), []);
});

Deno.test("an answer that departs from the reference is noticed", () => {
  const answer = { pairs: [{ a: 1, b: "main", status: "odd", files: [], extra: 0 }] };
  assert.deepEqual(faultsOf(answer, typeOf("conflicts")), [
    ".pairs[].extra is not in the reference",
    ".pairs[].a is 1, not string",
    '.pairs[].status is "odd", not `conflict`, `overlap`',
    ".order is missing",
  ]);
});

test("the JSON of the commands for worktrees is as the reference says", async (box) => {
  const check = checker(box);
  box.commit(box.repo, { ".gitignore": ".env\n", "package.json": "{}", "package-lock.json": "{}" });
  box.program("npm", "true");
  await check(`clone ${box.origin()} ${box.root}/cloned`);
  write(join(box.repo, "carried"), "new\n");
  write(join(box.repo, ".env"), "KEY=1\n");
  const { path: cwd } = await check("switch --create one --carry");
  await check("create fix two --yes");
  await check("rename fix/two three");
  await check("step copy-ignored", { cwd });
  await check("step eval --dry-run {{branch}}");
  await check("step for-each -- test -e carried", { code: 1 });
  await check("take one carried --dry-run");
  await check("step promote three");
  await check("step promote");
  box.git(["worktree", "add", "-q", "-b", "astray", join(box.root, "astray")]);
  box.git(["worktree", "add", "-q", "-b", "held", "--lock", join(box.root, "held")]);
  await check("step relocate");
  box.git(["branch", "alone"]);
  await check("remove three alone");
  await check("step prune --min-age=0s");
  await check("undo --list");
  await check("undo --yes");
  await check("undo --forget --dry-run");
});

test("the JSON of the commands that land work is as the reference says", async (box) => {
  const check = checker(box);
  const cwd = box.worktree("one", { "README.md": "one\n" });
  const rival = box.worktree("rival", { "README.md": "rival\n" });
  await box.wt(["switch", "--create", "above", "--base", "one"]);
  write(join(cwd, "more"), "new\n");
  await check("conflicts --check", { code: 1 });
  await check("step commit --dry-run", { cwd });
  await check("step commit", { cwd });
  await check("step squash", { cwd });
  await check("step squash", { cwd });
  await check("step restack --all");
  await check("step rebase", { cwd });
  await check("step push --no-ff", { cwd });
  await check("merge --dry-run", { cwd: rival });
  box.worktree("easy", { easy: "new\n" });
  await check("merge --all --yes", { code: 1 });
  await box.refuses(["merge"], /conflict/i, { cwd: rival });
  await check("merge --abort", { cwd: rival });
  await box.refuses(["merge"], /conflict/i, { cwd: rival });
  write(join(rival, "README.md"), "both\n");
  box.git(["add", "README.md"], rival);
  await check("merge --continue", { cwd: rival });
});

test("the JSON of a review is as the reference says", async (box) => {
  const cwd = box.worktree("one", { "README.md": "one\n" });
  await using review = await startReview(box, ["review", "--format=json"], { cwd });
  await review.call("POST", "submit", { verdict: "approved", summary: "Fine" });
  assertDocumented("review", (await review.result).stdout);
  await checker(box)("review --list");
});

test("the JSON of lists is as the reference says", async (box) => {
  const check = checker(box);
  hosted(box, "https://github.example/team/app.git", ["one", "gone", "held"]);
  const checks = [{ name: "test", conclusion: "SUCCESS" }];
  const pull = { number: 7, headRefName: "one", headRefOid: box.sha("one"), reviewDecision: "APPROVED", checks };
  gitHub(box, { "team/app": { pulls: [pull] } });
  write(
    box.userConfig,
    `commit.generation.command = "echo Summary"
    list = { summary = true, url = "http://localhost:{{ branch | hash_port }}", custom-columns.Own.template = "x" }`,
  );
  box.commit(box.pathOf("one"), { one: "new\n" });
  write(join(box.pathOf("one"), "draft"), "new\n");
  Deno.removeSync(box.pathOf("gone"), { recursive: true });
  box.git(["worktree", "lock", "--reason=Mine", box.pathOf("held")]);
  box.git(["worktree", "add", "-q", "--detach", join(box.root, "detached")]);
  box.git(["branch", "alone"]);
  box.git(["update-ref", "refs/remotes/origin/far", "one"]);
  await box.wt(["switch", "--create", "above", "--base", "one"]);
  await box.wt(["config", "state", "marker", "set", "note"]);
  await box.wt(["config", "state", "vars", "set", "port=1"]);
  for (const schema of ["1", "2"]) {
    const env = { WORKTRUNK_LIST__JSON_SCHEMA: schema };
    assert.match(JSON.stringify(await check("list --full --branches --remotes", { env })), /"number":7/);
    await check("list statusline", { env });
    await check("list --global", { env });
  }
  await check("config state ci-status get --branch one");
  await check("config state get");
  await check("config state cache get");
  await check("config state cache list", { env: { WORKTRUNK_COMPAT: "worktrunk" } });
}, GH);

test("the JSON of agents is as the reference says", async (box) => {
  const check = checker(box);
  await using agents = new StandIn(box);
  await check("agent start one -p hello");
  await check("agent wait");
  await check("agent list --global");
  await check("list");
  await check("agent read one");
  await check("agent attach one", { env: { TMUX: `${agents.socket},0,0` } });
  await check("agent send one again");
  await check("agent stop one");
}, { needs: ["tmux"] });

test("the JSON of the set-up commands is as the reference says", async (box) => {
  const check = checker(box);
  write(box.userConfig, `post-start = "echo {{ branch }}"\npre-merge = "{{ lost }}"\nodd = 1\n`);
  write(join(box.repo, ".config/wt.toml"), `aliases.hello = "echo hello"\n`);
  await box.wt(["-vv", "switch", "--create", "one"]);
  await box.wt(["config", "state", "marker", "set", "note"]);
  await box.wt(["config", "state", "vars", "set", "port=1"]);
  box.git(["config", "worktrunk.hints.example", "true"]);
  await check("hook show --expanded");
  await check("config show");
  await check("config approvals list");
  await check("config shell show-theme");
  await check("config plugins claude install --yes");
  await check("config plugins claude uninstall --yes");
  await check("config state default-branch get");
  await check("config state previous-branch get");
  await check("config state marker get");
  await check("config state marker list");
  await check("config state vars get port");
  await check("config state vars list");
  await check("config state hints get");
  await check("config state logs get");
  await check("config state logs list", { env: { WORKTRUNK_COMPAT: "worktrunk" } });
  await check("config state logs profile");
  // With bash as the only shell to examine.
  for (const name of ["git", "bash", "sh"]) Deno.symlinkSync(findProgram(name) ?? "", join(box.bin, name));
  await check("doctor", { env: { PATH: box.bin }, code: 1 });
  await check("config show --full", { env: { PATH: box.bin } });
});
