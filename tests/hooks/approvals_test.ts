import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { setStringList, tomlString } from "../../lib/config/toml_edit.ts";
import { parseToml } from "../../lib/deps/toml.ts";
import { openRepository } from "../../mod.ts";
import { noted, PROJECT_FILE, wtOnTerminal } from "../support/hooks.ts";
import { exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { tip } from "../support/scenes.ts";

const NOTE = "echo project >>~/notes";
const KEY = "approved-commands";

function approvalsFile(box: Sandbox) {
  return box.userConfig.replace("config.toml", "approvals.toml");
}

function approval(project: string, text = NOTE) {
  return `[projects."${project}"]\n${KEY} = ['${text}']\n`;
}

function approved(text: string, project: string) {
  return (parseToml(text).projects as Record<string, Record<string, string[]>>)[project]?.[KEY] ?? [];
}

test("without a terminal nothing changes, and --yes allows one run", async (box) => {
  write(`${box.repo}/${PROJECT_FILE}`, `worktree-path = "../own/{{ branch }}"\npre-start = "${NOTE} #\\u001b[2K\\r"`);
  const { stderr } = await box.refuses(["switch", "-c", "a"], /own[^]*#\\u\{1b\}\[2K\\u\{d\}\n[^]*--yes/);
  assert.ok(!stderr.includes("\x1b"));
  await box.refuses(["switch", "-c", "a", "--no-hooks"], /worktree-path/);
  assert.equal(tip(box, "a"), undefined);
  assert.equal((await box.json(["switch", "-c", "a", "--yes"])).path, `${box.root}/own/a`);
  const open = (yes: boolean) => openRepository({ directory: box.repo, env: box.env, yes });
  await assert.rejects((await open(false)).switch("b", { create: true }), /approval/);
  await (await open(true)).switch("b", { create: true });
  assert.deepEqual(noted(box), ["project", "project"]);
  assert.equal(exists(approvalsFile(box)), false);
});

test("a project file cannot approve itself or pass its hooks off as the user's", async (box) => {
  write(
    `${box.repo}/${PROJECT_FILE}`,
    `pre-start = '${NOTE}'\n${approval(box.repo)}pre-switch = 'echo hidden >>~/notes'`,
  );
  await box.refuses(["switch", "-c", "a"], /--yes/);
  await box.tryWt(["switch", "main"]);
  assert.deepEqual(noted(box), []);
});

test("no goes on without the project's commands, yes is remembered until the text changes", async (box) => {
  write(box.userConfig, `pre-start = 'echo user >>~/notes'`);
  write(`${box.repo}/${PROJECT_FILE}`, `pre-start = '${NOTE}'`);
  for (const answer of ["n", "y"]) {
    await using terminal = await wtOnTerminal(box, ["switch", "-c", answer]);
    assert.ok((await terminal.waitFor("[y/N]")).includes(NOTE));
    await terminal.enter(answer);
    await terminal.waitFor("wt exited with 0");
    assert.equal(exists(approvalsFile(box)), answer === "y");
  }
  await box.wt(["switch", "-c", "again"]);
  assert.deepEqual(noted(box), ["user", "user", "project", "user", "project"]);
  write(`${box.repo}/${PROJECT_FILE}`, `pre-start = '${NOTE} '`);
  await box.refuses(["switch", "-c", "edited"], /--yes/);
}, { needs: ["tmux"] });

test("what was approved is what runs, though a rebase changes the file", async (box) => {
  box.commit(box.repo, { [PROJECT_FILE]: `pre-merge = '${NOTE}'` });
  const cwd = box.worktree("a", { new: "" });
  const other = "'echo other >>~/notes'";
  box.commit(box.repo, { [PROJECT_FILE]: `pre-merge = ${other}\npre-remove = ${other}\npost-merge = ${other}` });
  write(approvalsFile(box), approval(box.repo));
  await box.wt(["merge"], { cwd });
  assert.deepEqual(noted(box), ["project"]);
});

test("approvals belong to the host and the whole path, and the user config counts until they have a file", async (box) => {
  write(`${box.repo}/${PROJECT_FILE}`, `pre-switch = '${NOTE}'`);
  box.git(["config", "worktrunk.default-branch", "main"]);
  write(box.userConfig, approval("example.com/group/sub/repo"));
  const from = (url: string) => (box.git(["config", "remote.origin.url", url]), ["switch", "main"]);
  await box.refuses(from("https://example.com/group/other/repo.git"), /--yes/);
  await box.refuses(from("https://example.org/x@example.com/group/sub/repo.git"), /--yes/);
  await box.wt(from("git@example.com:group/sub/repo.git"));
  write(approvalsFile(box), "");
  await box.refuses(["switch", "main"], /--yes/);
  assert.deepEqual(noted(box), ["project"]);
});

test("a bare repository takes its hooks from the default branch", async (box) => {
  box.commit(box.repo, { [PROJECT_FILE]: `pre-start = '${NOTE}'` });
  const cwd = `${box.root}/bare.git`;
  box.git(["clone", "-q", "--bare", box.repo, cwd]);
  await box.refuses(["switch", "main"], /--yes/, { cwd });
  write(approvalsFile(box), approval(cwd));
  await box.wt(["switch", "main"], { cwd });
  assert.deepEqual(noted(box), ["project"]);
});

test("approvals given at the same time are all kept, with comments and unknown keys", async (box) => {
  const before = `# Mine\nunknown = 1\n[projects."${box.repo}"] # here\n${KEY} = [\n  "old" # one, two\n]\n`;
  write(approvalsFile(box), before);
  await using stack = new AsyncDisposableStack();
  const terminals = await Promise.all(["a", "b", "c"].map(async (name) => {
    const cwd = box.worktree(name, { [PROJECT_FILE]: `pre-switch = ': ${name}'` });
    return stack.use(await wtOnTerminal(box, ["switch", name], { cwd }));
  }));
  for (const terminal of terminals) await terminal.waitFor("[y/N]");
  await Promise.all(terminals.map((terminal) => terminal.press("y", "Enter")));
  for (const terminal of terminals) await terminal.waitFor("wt exited with 0");
  const after = read(approvalsFile(box));
  assert.deepEqual(approved(after, box.repo).sort(), [": a", ": b", ": c", "old"]);
  for (const kept of ["# Mine\nunknown = 1", "# here", "# one, two"]) assert.ok(after.includes(kept));
}, { needs: ["tmux"] });

Deno.test("setStringList sets the list and keeps all else, in any layout", () => {
  const word = fc.oneof(fc.constantFrom("a", "b", "#,]", "\n\x7f"), fc.string({ unit: "binary", maxLength: 4 }));
  const gap = fc.constantFrom("", " ", "\n  ", ` # note, "x"\n`);
  const list = fc.tuple(fc.array(fc.tuple(gap, word, gap), { maxLength: 4 }), fc.boolean(), gap).map((
    [items, comma, end],
  ) => `[${items.map(([a, text, b]) => a + tomlString(text) + b)}${comma && items.length ? "," : ""}${end}]`);
  const layout = list.chain((list) =>
    fc.constantFrom(
      `[projects."a.b"]\n${KEY} = ${list}\nother = 1`,
      `projects = { "a.b" = { ${KEY} = ${list} } }`,
      `[projects."a.b"] # note\nother = 1`,
      `[projects."a.b".deeper]\nother = 1`,
      `[projects]\n"a.b".other = 1`,
      `projects."a.b" = {}`,
      `projects = { other = {} }`,
      `projects = { "a.b".other = 1 }`,
      "# note",
    )
  );
  fc.assert(
    fc.property(layout, fc.constantFrom("\n", "\r\n"), fc.uniqueArray(word), (written, newline, values) => {
      const before = written.replaceAll("\n", newline);
      const after = setStringList(before, ["projects", "a.b"], KEY, values);
      assert.deepEqual(new Set(approved(after, "a.b")), new Set(values));
      for (const kept of ["# note", "other ="]) assert.equal(after.split(kept).length, before.split(kept).length);
    }),
    { seed: 1, numRuns: 400 },
  );
});
