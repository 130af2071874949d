// What the release before journal format 2 stored. Do not derive any of it from lib/.
import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, PROJECT, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { collectGarbage, everything, filesIn } from "../support/undo.ts";

const FIXTURE = join(PROJECT, "tests/fixtures/journal-1");
const FOREVER = ["--config-set", "undo.keep-days=100000"];

function pictureOf(box: Sandbox, world: string) {
  const paths = [...Deno.readDirSync(world)].map(({ name }) => join(world, name)).sort();
  return {
    ...everything(box, ...paths),
    branches: box.git(["for-each-ref", "refs/heads"], join(world, "repo")),
    config: box.git(["config", "--get-regexp", "^(branch|worktrunk.state)"], join(world, "repo")).split("\n").sort(),
  };
}

/** Unpacks the kept world, and corrects the paths in it, which version 1 spelled in full. */
async function unpack(box: Sandbox, world: string) {
  Deno.mkdirSync(world);
  assert.equal(
    (await box.run("tar", ["-xpzf", join(FIXTURE, "world.tar.gz"), "--no-same-owner"], { cwd: world })).code,
    0,
  );
  for (const path of (await box.run("grep", ["-rlI", "/tmp/world", world])).stdout.trim().split("\n")) {
    const text = read(path).replaceAll("/tmp/world", world);
    const body = text.trimEnd().replace(/^\{"checksum":\d+,/, "");
    const sum = `{${body}`.split("").reduce((sum, unit) => Math.imul(sum ^ unit.charCodeAt(0), 16777619), 2166136261);
    write(path, path.endsWith("entry.json") ? `{"checksum":${sum >>> 0},${body}` : text);
  }
}

test("the records that version 1 wrote for six commands are undone, and redone", async (box) => {
  const world = join(box.root, "world");
  const cwd = join(world, "repo");
  Deno.mkdirSync(world);
  assert.equal((await box.run("sh", [join(FIXTURE, "scene.sh"), "prepare"], { cwd: world })).code, 0);
  const start = pictureOf(box, world);
  Deno.removeSync(world, { recursive: true });
  await unpack(box, world);
  const end = pictureOf(box, world);
  const records = await box.json(["undo", "--list", ...FOREVER], { cwd });
  assert.deepEqual(records.map(({ state }: { state: string }) => state), Array(6).fill("finished"));
  for (const _ of records) {
    collectGarbage(box, cwd);
    assert.deepEqual((await box.json(["undo", ...FOREVER], { cwd })).left, []);
  }
  assert.deepEqual(pictureOf(box, world), start);
  assert.equal(box.git(["for-each-ref", "refs/wt/"], cwd), "");
  for (const _ of records) await box.wt(["undo", "--redo", ...FOREVER], { cwd });
  assert.deepEqual(pictureOf(box, world), end);
});

test("a record of version 1 is forgotten with its refs and the backups", async (box) => {
  const cwd = join(box.root, "world/repo");
  await unpack(box, join(box.root, "world"));
  const held = () => box.git(["for-each-ref", "refs/wt/", "refs/wt-backup/"], cwd);
  assert.match(held(), /wt-backup\/landed[^]*refs\/wt\/undo/);
  assert.equal((await box.json(["undo", "--forget", ...FOREVER], { cwd })).length, 6);
  assert.equal(held(), "");
});

for (const outcome of ["reversed", "finished"]) {
  test(`a promote that version 1 left to be ${outcome} is settled`, async (box) => {
    box.commit(box.repo, { ".gitignore": ".env\n" });
    const linked = box.worktree("feature", { a: "a" });
    box.git(["switch", "-q", "--ignore-other-worktrees", "feature"]);
    if (outcome === "finished") box.git(["switch", "-q", "main"], linked);
    const parking = join(box.repo, ".git/wt/promote");
    const sides = { main: { path: box.repo, branch: "main" }, linked: { path: linked, branch: "feature" } };
    write(join(parking, "journal.json"), JSON.stringify({ version: 1, ...sides, outcome }));
    for (const role of ["main", "linked"]) write(join(parking, role, ".env"), role);
    assert.equal((await box.json(["step", "promote", "feature"])).recovered, outcome);
    assert.deepEqual([box.repo, linked].map((path) => read(join(path, ".env"))), ["linked", "main"]);
    assert.deepEqual([box.repo, linked].map((path) => box.git(["status", "-sb"], path)), ["## feature", "## main"]);
    assert.ok(!exists(join(parking, "journal.json")));
  });
}

test("an entry in version 1 of the format is undone", async (box) => {
  const [id, path, head] = ["0mjf3k2a1-00ff", box.pathOf("topic"), box.sha("main")];
  const [staged, edited] = ["staged\n", "edited\n"].map((content) => {
    write(`${box.root}/blob`, content);
    return box.git(["hash-object", "-w", `${box.root}/blob`]);
  });
  const body = `"version":1,"id":"${id}","time":1766300000000,"summary":"remove topic","state":"finished",` +
    `"refs":[{"ref":"refs/heads/topic","before":"${head}"}],` +
    `"worktrees":[{"path":${JSON.stringify(path)},"branch":"topic","head":"${head}","ref":"refs/heads/topic",` +
    `"before":[{"path":"a","index":[{"mode":"100644","sha":"${staged}","stage":0}],` +
    `"file":{"blob":"${edited}","mode":384}},{"path":"link","index":[],"file":{"link":"a"}}],` +
    `"hidden":{"skip-worktree":[],"assume-unchanged":["README.md"]},"bin":"0123abcd"}],` +
    `"config":[["branch.topic.remote",["origin"]]],"bytes":7}`;
  const fnv = `{${body}`.split("").reduce((sum, unit) => Math.imul(sum ^ unit.charCodeAt(0), 16777619), 2166136261);
  const folder = `${box.repo}/.git/wt/undo/${id}`;
  write(`${folder}/entry.json`, `{"checksum":${fnv >>> 0},${body}\n`);
  write(`${folder}/kept-0123abcd/ignored/.env`, "KEY=1\n");
  write(`${folder}/kept-0123abcd/work/late`, "late\n");
  write(`${folder}/kept-0123abcd/receipt.json`, `{"ignoredBytes":4096,"workBytes":4096,"budget":8192,"lost":["big"]}`);
  assert.deepEqual((await box.json(["undo", id, "--config-set", "undo.keep-days=100000"])).not_restored, ["big"]);
  assert.deepEqual([box.sha("topic"), box.sha(":a", path)], [head, staged]);
  const { a, link } = filesIn(path);
  assert.deepEqual([a, link], ["100600 6564697465640a", "-> a"]);
  assert.deepEqual([read(`${path}/.env`), read(`${path}/late`)], ["KEY=1\n", "late\n"]);
  assert.equal(box.git(["ls-files", "-v", "README.md"], path), "h README.md");
  assert.equal(box.git(["config", "branch.topic.remote"]), "origin");
});
