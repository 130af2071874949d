import assert from "node:assert/strict";
import { rewriteOlderSpellings } from "../../../../lib/config/rewrite.ts";
import { encodeText } from "../../../../lib/system/encoding.ts";
import { exists, read, test, write } from "../../../support/sandbox.ts";

Deno.test("each form of an older spelling is rewritten, or left whole", () => {
  const cases = [
    ['path-template = "{{ main_worktree }}" # why', 'worktree-path = "{{ repo }}" # why'],
    ["merge = { no-ff = true }\nswitch.no-cd = false", "merge = { ff = false }\nswitch.cd = true"],
    ['[projects."a.b".select]\npager = "x"\nodd = 1', '[projects."a.b".switch.picker]\npager = "x"\nodd = 1'],
    ['[[pre-create]]\na = "x"\n[[pre-create]]\nb = "y"', '[[pre-start]]\na = "x"\n[[pre-start]]\nb = "y"'],
    ["pre-merge-command = ['{{ 1 | plus: 2 }} worktree']", "pre-merge = ['{{ 1 | plus(2) }} worktree']"],
    ['commit-generation = { command = "x", args = ["a b"] }', `commit.generation = { command = "x 'a b'" }`],
    [
      '[commit-generation]\ncommand = "x"\nargs = [ # in\n"-m"] # by\n',
      '[commit.generation]\ncommand = "x -m"\n# in\n# by\n',
    ],
    ['[ci] # why\nplatform = "github"\n', '[forge] # why\nplatform = "github"\n'],
    ['ci.platform = "github"', 'forge.platform = "github"'],
    ['[ci]\nplatform = "github"\n[forge]\nhostname = "h"', '[forge]\nplatform = "github"\nhostname = "h"'],
    ['[ci]\nplatform = "github"\ncommand = "c"\n', '[ci]\ncommand = "c"\n\n[forge]\nplatform = "github"\n'],
    ["[list]\ntask-timeout-ms = 5\n[select]\ntimeout-ms = 2\n", "[list]\n[switch.picker]\n"],
    ["[merge]\nno-ff = true\nff = true", "[merge]\nff = true"],
    ['[projects.a]\napproved-commands = ["x"]\n[list]', "[list]"],
    ['ci.platform = "github"\nforge.platform = "gitlab"'],
    ['path-template = "a"\nworktree-path = "b"'],
    ['[[pre-create]]\na = "x"\n[[pre-start]]\nb = "y"'],
    [`pre-start = '{% set repo = 1 %}{{ main_worktree }}'`],
  ];
  for (const [older, today = older] of cases) {
    const { text, left } = rewriteOlderSpellings(older, false, () => true);
    assert.deepEqual([text, left.length > 0], [today, today === older]);
  }
});

test("update asks, moves approvals, and keeps encoding, link and mode", async (box) => {
  const saved = (text: string) =>
    encodeText({ text: text.replaceAll("\n", "\r\n"), encoding: "utf-16le", byteOrderMark: true });
  const [target, older] = [
    `${box.home}/dotfile`,
    saved('# é\n[projects.p]\napproved-commands = ["x"]\nmerge.no-ff = true\n'),
  ];
  write(target, older, 0o600);
  Deno.mkdirSync(`${box.home}/.config/worktrunk`, { recursive: true });
  Deno.symlinkSync(target, box.userConfig);
  write(`${box.repo}/.config/wt.toml`, 'pre-start = "{{ repo_root }}"\n');
  assert.match((await box.wt(["config", "show"])).stdout, /uses repo_root, now repo_path/);
  assert.match((await box.wt(["config", "update", "--print"])).stdout, /merge\.ff = false/);
  await box.refuses(["config", "update"], /\+ merge\.ff = false.*--yes/s);
  assert.deepEqual(Deno.readFileSync(target), older);
  await box.wt(["config", "update", "--yes"]);
  assert.deepEqual(Deno.readFileSync(target), saved("# é\n[projects.p]\nmerge.ff = false\n"));
  assert.equal(Number(Deno.statSync(target).mode) & 0o777, 0o600);
  assert.match(read(`${box.home}/.config/worktrunk/approvals.toml`), /"x"/);
  assert.equal(read(`${box.repo}/.config/wt.toml`), 'pre-start = "{{ repo_path }}"\n');
});

test("--output takes one file's new text, and leaves the file unless it is named", async (box) => {
  const [older, today] = ['merge.no-ff = true\n[projects.p]\napproved-commands = ["x"]\n', "merge.ff = false\n"];
  const update = (output: string) => ["config", "update", `--output=${output}`];
  const approvals = `${box.home}/.config/worktrunk/approvals.toml`;
  write(box.userConfig, older);
  assert.equal((await box.wt(update("-"))).stdout, today);
  assert.match((await box.wt(update("new.toml"))).stderr, /leaves out approved-commands/);
  await box.refuses(update("no/new.toml"), /no folder/);
  write(`${box.repo}/.config/wt.toml`, 'pre-create = "x"');
  await box.refuses(update("new.toml"), /Several files/);
  assert.deepEqual([read(`${box.repo}/new.toml`), read(box.userConfig), exists(approvals)], [today, older, false]);
  write(`${box.repo}/.config/wt.toml`, "");
  await box.wt(update(box.userConfig));
  assert.deepEqual([read(box.userConfig), read(approvals).includes('"x"')], [today, true]);
});

test("under compat update passes over a broken file, a linked worktree and a no", async (box) => {
  const [env, older] = [{ WORKTRUNK_COMPAT: "worktrunk" }, '[ci]\nplatform = "github"\n'];
  box.commit(box.repo, { ".config/wt.toml": older });
  const cwd = box.worktree("topic");
  write(box.userConfig, "list = [");
  await box.refuses(["config", "update", "--yes"], /config\.toml:1/);
  await box.wt(["config", "update", "--yes"], { env, cwd });
  await box.wt(["config", "update"], { env });
  assert.deepEqual([cwd, box.repo].map((root) => read(`${root}/.config/wt.toml`)), [older, older]);
  await box.wt(["config", "update"], { env, input: "y\n" });
  assert.equal(read(`${box.repo}/.config/wt.toml`), '[forge]\nplatform = "github"\n');
});
