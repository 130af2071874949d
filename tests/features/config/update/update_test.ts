import assert from "node:assert/strict";
import { rewriteOlderSpellings } from "../../../../lib/config/rewrite.ts";
import { encodeText } from "../../../../lib/system/encoding.ts";
import { read, test, write } from "../../../support/sandbox.ts";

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
