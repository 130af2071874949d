import assert from "node:assert/strict";
import { openSession } from "../../lib/config/session.ts";
import { encodeText } from "../../lib/system/encoding.ts";
import { type Sandbox, test, write } from "../support/sandbox.ts";

async function load(box: Sandbox, env = {}, overrides: string[] = [], cwd = box.repo) {
  return (await openSession({ cwd, env: { ...box.env, ...env }, overrides }, { report() {}, showPath: String })).config;
}

test("each layer wins over those below it", async (box) => {
  box.git(["remote", "add", "origin", "https://me@example.com/team/app.git"]);
  const url = (value: string) => `list.url = "${value}"\n`;
  const wide = `[projects."*"]\n${url("wide")}[projects."other/*"]\n${url("other")}`;
  for (
    const [path, text, expected] of [
      [`${box.root}/etc/worktrunk/config.toml`, url("system"), "system"],
      [`${box.root}/etc/worktrunk/config.toml`, wide, "wide"],
      [box.userConfig, url("user"), "user"],
      [`${box.repo}/.config/wt.toml`, url("project"), "project"],
      [box.userConfig, wide, "wide"],
      [box.userConfig, `[projects."example.com/team/*"]\n${url("narrow")}${wide}`, "narrow"],
    ]
  ) {
    write(path, text);
    assert.equal((await load(box)).get("list.url"), expected);
  }
  assert.equal((await load(box, { WORKTRUNK_LIST__URL: "env" })).get("list.url"), "env");
  assert.equal((await load(box, { WORKTRUNK_LIST__URL: "env" }, [url("flag")])).get("list.url"), "flag");
  const both = { WORKTRUNK_WORKTREE_PATH: "{{ repo_root }}", WORKTRUNK_PATH_TEMPLATE: "older" };
  assert.equal((await load(box, both)).get("worktree-path"), "{{ repo_root }}");
});

test("problems name file, line and key, and errors stop changes", async (box) => {
  write(box.userConfig, '[merge]\nsqush = true\nff = "no"\n');
  const { stderr } = await box.refuses(["switch", "--create", "x"], /config\.toml:3: merge\.ff must be/);
  assert.match(stderr, /config\.toml:2: merge\.sqush .*merge\.squash/);
  assert.equal(box.sha("x"), undefined);
  write(box.userConfig, "#".repeat(1024 * 1024 + 1));
  assert.match((await load(box)).problems("error").join(), /1 MB/);
  write(box.userConfig, Uint8Array.from('# é\nlist.url = "é"', (letter) => letter.charCodeAt(0)));
  assert.match((await load(box)).problems("error").join(), /:2: this is not UTF-8/);
  write(box.userConfig, "list.full =\u00a0true");
  assert.match((await load(box)).problems("error").join(), /no-break space/);
  const mistyped = await load(box, { WORKTRUNK_MERGE__SQUSH: "false", WORKTRUNK_BIN: "wt" }, ["commit.stage=none"]);
  assert.match(mistyped.problems("warning").join("\n"), /^WORKTRUNK_MERGE__SQUSH .*merge\.squash\?$/);
  assert.match(mistyped.problems("error").join(), /commit\.stage: .*quotes/);
});

test("a file reads the same in each encoding", async (box) => {
  for (const encoding of ["utf-8", "utf-16le", "utf-16be"] as const) {
    write(box.userConfig, encodeText({ text: '[list]\r\nurl = """é\r\nb"""\r\n', encoding, byteOrderMark: true }));
    assert.equal((await load(box)).get("list.url"), "é\nb");
  }
});

test("a bare repository reads the default branch's file", async (box) => {
  box.commit(box.repo, { ".config/wt.toml": 'list.url = "committed"' });
  box.git(["clone", "-q", "--bare", box.repo, `${box.root}/bare.git`]);
  assert.equal((await load(box, {}, [], `${box.root}/bare.git`)).get("list.url"), "committed");
});
