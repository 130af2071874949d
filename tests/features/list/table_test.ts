import assert from "node:assert/strict";
import { join } from "node:path";
import { type Sandbox, test, write } from "../../support/sandbox.ts";

async function table(box: Sandbox, flags: string[] = [], env: Record<string, string> = {}, cwd = box.repo) {
  const { stdout, stderr } = await box.wt(["list", ...flags], { env, cwd });
  const lines = stdout.split("\n");
  const line = (text: string) => lines.find((line) => line.includes(text)) ?? assert.fail(`no ${text} in\n${stdout}`);
  return { stdout, lines, line, all: stdout + stderr };
}

/** The cells that text takes, for the few scripts used here. */
function width(text: string) {
  return [...new Intl.Segmenter().segment(text)]
    .reduce((sum, { segment }) => sum + (/\p{Script=Han}|\p{Emoji_Presentation}/u.test(segment) ? 2 : 1), 0);
}

test("the table has a header, a gutter for each kind of row, and a footer", async (box) => {
  box.origin();
  const path = box.worktree("feature");
  const sha = box.commit(path, { "a.txt": "1\n2\n3\n" }, "Add three lines");
  write(join(path, "README.md"), "changed\n");
  box.worktree("other");
  box.git(["branch", "loose"]);
  box.git(["push", "-q", "origin", "main:theirs"]);
  const { lines, line, all } = await table(box, ["--branches", "--remotes"], {}, path);
  assert.match(lines[0] ?? "", /Branch +Status +HEAD± +main↕ +main…± +Remote⇅ +Path +Commit +Age +Message/);
  assert.match(line("feature"), new RegExp(`^@ feature +! *↑ +\\+1 +-1 +↑1 +\\+3 .*${sha.slice(0, 7)}.*Add three`));
  for (const start of ["^ main", "+ other", "/ loose", "| origin/theirs"]) assert.ok(line(start).startsWith(start));
  assert.match(all, /3 worktrees.*1 with changes/);
});

test("list.columns chooses the columns and their order", async (box) => {
  write(box.userConfig, '[list]\ncolumns = ["branch", "message", "commit"]\n');
  assert.deepEqual((await table(box)).lines[0]?.trim().split(/ +/), ["Branch", "Message", "Commit"]);
});

test("columns drop to fit the width, Branch always stays, and an unknown width cuts nothing", async (box) => {
  const subject = "A subject that goes on ".repeat(4).trim();
  box.commit(box.worktree("feature"), { "a.txt": "a\n" }, subject);
  for (const columns of [80, 40]) {
    const { lines, line, all } = await table(box, [], { COLUMNS: `${columns}` });
    for (const text of lines.slice(0, 3)) assert.ok(width(text) <= columns, text);
    assert.match(line("Branch"), /Status/);
    if (columns === 40) assert.match(all, /hidden/);
  }
  assert.match((await table(box, [], { COLUMNS: "3" })).stdout, /\+ f/);
  assert.ok((await table(box, [], { COLUMNS: "0" })).stdout.includes(subject));
  assert.ok((await table(box)).stdout.includes(subject));
});

test("wide characters keep the columns aligned and are cut whole", async (box) => {
  const family = "👨‍👩‍👧";
  const shas = ["plain", "機能追加", "go🚀", "cafe\u0301"].map((branch) =>
    box.commit(box.worktree(branch), {}, family.repeat(60)).slice(0, 7)
  );
  const { line, stdout } = await table(box, [], { COLUMNS: "130" });
  assert.equal(new Set(shas.map((sha) => width(line(sha).split(sha)[0] ?? ""))).size, 1, stdout);
  for (const sha of shas) assert.ok(width(line(sha)) <= 130);
  assert.ok(stdout.includes(family));
  assert.doesNotMatch(stdout.replaceAll(family, ""), /👨|\u200d|\ufffd/u);
});

test("control characters in subjects, markers and paths never reach the terminal", async (box) => {
  box.commit(box.repo, {}, "Red \x1b[31malert\x1b]0;title\x07 \x9b2J\rend");
  box.git(["config", "worktrunk.state.main.marker", '{"marker":"\\u001b[2Jx","set_at":1}']);
  box.git(["worktree", "add", "-q", "-b", "odd", "../new\nline\x1b[1m"]);
  const { stdout, line } = await table(box);
  assert.doesNotMatch(stdout, /[\x00-\x09\x0b-\x1f\x7f-\x9f]/);
  assert.match(line("+ odd"), /alert.*end/);
});

test("rows that are safe to delete are dimmed", async (box) => {
  box.worktree("finished");
  box.worktree("active", { "a.txt": "a\n" });
  const { line } = await table(box, [], { CLICOLOR_FORCE: "1" });
  assert.match(line("finished"), /\x1b\[2m[+ ]*finished/);
  assert.doesNotMatch(line("active"), /\x1b\[2m[+ ]*active/);
});

test("--progressive draws placeholders first, and otherwise a pipe gets one finished table", async (box) => {
  box.worktree("feature", { "a.txt": "a\n" });
  const { stdout } = await table(box, ["--progressive"]);
  assert.match(stdout, /feature[^\n]*·[^]*\x1b\[\d*[AF][^]*feature[^\n]*↑1/);
  for (const flags of [[], ["--no-progressive"]]) {
    assert.doesNotMatch((await table(box, flags)).line("feature"), /·|\x1b/);
  }
});

test("a table taller than the screen is printed once", async (box) => {
  for (let index = 0; index < 8; index++) box.git(["branch", `branch-${index}`]);
  const { stdout } = await table(box, ["--branches", "--progressive"], { LINES: "5", COLUMNS: "100" });
  assert.equal(stdout.split("branch-7").length, 2);
  assert.doesNotMatch(stdout, /\x1b\[\d*[AF]/);
});
