import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { snapshot, subjects } from "../../../support/scenes.ts";

/** Configures a model that records its prompt, and returns the record's path. */
function model(box: Sandbox, settings = "", answer = "echo Generated") {
  const record = join(box.root, "prompt");
  box.program("model", `cat >'${record}'; ${answer}`);
  write(box.userConfig, `[commit.generation]\ncommand = "model"\n${settings}\n`);
  return record;
}

test("merge asks the model about the whole branch, with a diff that settings cannot disturb", async (box) => {
  const record = model(box, 'template-append = "Mind {{ branch }}"');
  const cwd = box.worktree("feature");
  box.commit(cwd, { "one.txt": "first\n" }, "One\n\nThe reason");
  write(join(cwd, "two.txt"), "{{ second }}\n");
  box.git(["config", "color.ui", "always"]);
  box.git(["config", "diff.external", "false"]);
  await box.wt(["merge"], { cwd });
  assert.deepEqual(subjects(box), ["Generated", "Start"]);
  assert.match(read(record), /- Start[^]*Mind feature[^]*- One\n {2}The reason[^]*\n\+first[^]*\n\+\{\{ second \}\}/);
  assert.match(read(join(box.repo, ".git/wt/logs/commands.jsonl")), /commit\.generation/);
});

test("a failing or empty answer changes nothing", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  write(join(cwd, "b.txt"), "b\n");
  const before = snapshot(box, cwd);
  model(box, "", "echo no key >&2; exit 3");
  await box.refuses(["step", "squash"], /exit code 3[^]*no key/, { cwd });
  model(box, "", "echo ' '");
  await box.refuses(["step", "commit"], /printed nothing/, { cwd });
  assert.deepEqual(snapshot(box, cwd), before);
});

test("previews change nothing, and project guidance needs approval", async (box) => {
  box.commit(box.repo, { ".config/wt.toml": 'commit.generation.template-append = "For {{ repo }}"\n' });
  write(join(box.home, "prompt.txt"), "{{ branch }}|{{ project_guidance }}");
  const record = model(box, 'template-file = "~/prompt.txt"');
  write(join(box.repo, "a.txt"), "a\n");
  const state = () => [snapshot(box, box.repo), box.git(["count-objects"])];
  const before = state();
  assert.equal((await box.wt(["step", "commit", "--show-prompt"])).stdout, "main|\n");
  await box.refuses(["step", "commit"], /--yes/);
  assert.ok(!exists(record));
  const { prompt, message } = await box.json(["step", "commit", "--dry-run", "--yes"]);
  assert.deepEqual([prompt, message, state()], ["main|For repo", "Generated", before]);
  await box.wt(["step", "commit", "--yes"]);
  assert.equal(read(record), "main|For repo");
});

test("a long diff is shortened, lock files first", async (box) => {
  model(box, 'template = "{{ git_diff }}"');
  const diff = async () => (await box.json(["step", "commit", "--show-prompt"])).prompt;
  write(join(box.repo, "Cargo.lock"), "locked é\n".repeat(60_000));
  write(join(box.repo, "code.txt"), `${"code\n".repeat(50_000)}the end\n`);
  write(join(box.repo, "z.txt"), "small\n");
  assert.match(await diff(), /Cargo\.lock[^]{0,400}left out[^]*\+the end[^]*\+small/);
  write(join(box.repo, "huge.txt"), "huge é\n".repeat(300_000));
  const shortened = await diff();
  assert.ok(new TextEncoder().encode(shortened).length <= 400_000);
  assert.match(shortened, /\+huge é\n\[the rest[^]*\+small$/);
});

test("only a built message brings the hint, and a setting hides it", async (box) => {
  const hints = async (name: string, ...flags: string[]) => {
    write(join(box.repo, name), "x\n");
    return (await box.wt(["step", "commit", ...flags])).stderr.includes("commit.generation.command");
  };
  assert.ok(await hints("a"));
  assert.ok(!await hints("b", "-m", "Given"));
  assert.ok(!await hints("c", "--config-set", "skip-commit-generation-prompt = true"));
  assert.deepEqual(subjects(box), ["Change c", "Given", "Change a", "Start"]);
});
