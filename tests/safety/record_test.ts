// What a record keeps, where, and for whom.
import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { addSubmodule, registered, tip } from "../support/scenes.ts";
import { collectGarbage, everything, ignore, isEmpty } from "../support/undo.ts";

const REMOVE = ["remove", "-f", "-D", "--foreground"];

function isStored(box: Sandbox, content: string, cwd = box.repo) {
  write(join(box.root, "sought"), content);
  return box.tryGit(["cat-file", "-e", box.git(["hash-object", join(box.root, "sought")])], cwd).code === 0;
}

test("a record is private: a mirror gets nothing of it, and neither its pruning nor gc harms it", async (box) => {
  const [path, mirror] = [box.worktree("topic", { a: "committed" }), join(box.root, "mirror.git")];
  write(join(path, "staged"), "staged");
  box.git(["add", "staged"], path);
  write(join(path, "key"), "secret", 0o600);
  const before = everything(box, path);
  await box.wt([...REMOVE, "topic"]);
  const [{ id }] = await box.json(["undo", "--list"]);
  assert.equal((Deno.statSync(join(box.repo, ".git/wt/undo", id)).mode ?? 0) & 0o777, 0o700);
  assert.ok(!isStored(box, "secret"));
  box.git(["init", "-q", "--bare", mirror]);
  box.git(["push", "-q", "--mirror", mirror]);
  box.git(["fetch", "-q", "--prune", "--update-head-ok", mirror, "+refs/*:refs/*"]);
  collectGarbage(box);
  for (const content of ["committed", "staged"]) assert.ok(!isStored(box, content, mirror) && !isStored(box, content));
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, path), before);
});

test("forgetting one squash leaves no copy of it, and spares an earlier backup", async (box) => {
  const cwd = box.worktree("topic", { a: "a" });
  const earlier = box.commit(cwd, { b: "b" });
  await box.wt(["step", "squash"], { cwd });
  write(join(cwd, "key"), "secret");
  await box.wt(["step", "squash"], { cwd });
  const [{ id }] = await box.json(["undo", "--list"]);
  box.git(["reset", "-q", "--hard", "ORIG_HEAD"], cwd);
  await box.wt(["undo", "--forget", id]);
  assert.equal(box.git(["rev-list", "--walk-reflogs", "refs/wt-backup/topic"]), earlier);
  collectGarbage(box);
  assert.ok(!isStored(box, "secret"));
  await box.wt(["undo", "--forget"]);
  assert.deepEqual([box.git(["for-each-ref", "refs/wt-backup"]), isEmpty(join(box.repo, ".git/wt/undo"))], ["", true]);
});

test("a record follows a project that has moved", async (box) => {
  const [old, moved] = [join(box.root, "old"), join(box.root, "new")];
  addSubmodule(box);
  box.git(["clone", "-q", box.repo, join(old, "src/repo")]);
  box.git(["worktree", "add", "-q", "-b", "topic", join(old, "trees/topic")], join(old, "src/repo"));
  box.git(["submodule", "update", "-q", "--init"], join(old, "trees/topic"));
  write(join(old, "trees/topic/sub/draft"), "draft");
  await box.wt([...REMOVE, "topic"], { cwd: join(old, "src/repo") });
  Deno.renameSync(old, moved);
  await box.wt(["undo"], { cwd: join(moved, "src/repo") });
  assert.deepEqual([box.git(["status", "-s"], join(moved, "trees/topic/sub")), exists(old)], ["?? draft", false]);
});

test("undo and redo go back and forth through several operations", async (box) => {
  ignore(box, ".env");
  const cwd = box.worktree("topic", { a: "a" });
  box.commit(box.repo, { b: "b" });
  for (const name of [".env", "draft"]) write(join(cwd, name), name);
  const look = () => everything(box, ...registered(box));
  const states = [look()];
  for (
    const args of [["rename", "topic", "other"], ["take", "other", "a"], ["step", "commit"], [
      "merge",
      "--branch",
      "other",
    ]]
  ) {
    await box.wt(args);
    states.push(look());
  }
  await box.refuses(["undo", "--redo"], /nothing to redo/);
  for (let round = 0; round < 2; round++) {
    for (const [flags, order] of [[[], states.toReversed()], [["--redo"], states]] as const) {
      for (const state of order.slice(1)) {
        collectGarbage(box);
        await box.wt(["undo", ...flags]);
        assert.deepEqual(look(), state);
      }
      assert.equal((await box.json(["undo", "--list", "--redo"])).length, flags.length > 0 ? 0 : 4);
    }
  }
});

test("a removal is not redone over newer work, and comes back detached if its branch has moved", async (box) => {
  const path = box.worktree("topic", { a: "a" });
  write(join(path, "draft"), "draft");
  await box.wt(["remove", "-f", "topic"]);
  await box.wt(["undo"]);
  write(join(path, "newer"), "newer");
  await box.refuses(["undo", "--redo"], /newer work.*newer/);
  Deno.removeSync(join(path, "newer"));
  await box.wt(["undo", "--redo"]);
  box.git(["branch", "-f", "topic", "main"]);
  await box.refuses(["undo"], /topic has moved/);
  await box.wt(["undo", "--partial"]);
  assert.deepEqual([box.git(["status", "-sb"], path), tip(box, "topic")], [
    "## HEAD (no branch)\n?? draft",
    tip(box, "main"),
  ]);
});

test("a record keeps what a filter strips, and lets go of what git gives back", async (box) => {
  box.git(["config", "filter.strip.clean", "sed /^output/d"]);
  const large = (mark: string) => `${mark}\r\n`.repeat(300_000);
  box.commit(box.repo, {
    ".gitattributes": "*.nb filter=strip\n*.bat eol=crlf\n",
    "a.nb": "code\n",
    "a.bat": large("a"),
  });
  const cwd = box.worktree("topic", { "a.nb": "other\n", "a.bat": large("bb"), plain: large("c") });
  for (const root of [box.repo, cwd]) {
    write(join(root, "a.nb"), `${read(join(root, "a.nb"))}output of ${root}\n`);
    box.git(["add", "a.nb"], root);
  }
  const before = everything(box, box.repo, cwd);
  await box.wt(["merge"], { cwd });
  await eventually("the clean-up ends", () => isEmpty(join(box.repo, ".git/wt/trash")));
  assert.ok((await box.json(["undo", "--list"]))[0].bytes < 1_000_000);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, cwd), before);
});

test("names that are not UTF-8 are taken, carried, copied, landed and brought back", async (box) => {
  const sh = async (script: string, cwd: string) => {
    const result = await box.run("sh", ["-ec", `odd=$(printf 'caf\\351'); ${script}`], { cwd });
    assert.equal(result.code, 0, result.stderr);
    return result.stdout;
  };
  ignore(box, "*.db");
  const cwd = box.worktree("topic");
  await sh('mkdir "$odd"; echo text >"$odd/$odd"; ln -s "$odd" link; echo data >"$odd.db"', cwd);
  const contents = 'cat "$odd/$odd" "link/$odd"';
  assert.equal((await box.json(["take", "topic"])).files[0].path, "caf\ufffd/caf\ufffd");
  assert.equal(await sh(contents, box.repo), "text\ntext\n");
  await box.wt(["undo"]);
  await box.wt(["switch", "-c", "next", "--carry"], { cwd });
  await box.wt(["step", "copy-ignored", "--from", "topic", "--to", "next"]);
  await box.wt(["merge", "--branch", "next"]);
  assert.equal(await sh(contents, box.repo), "text\ntext\n");
  await box.wt(["undo"]);
  assert.equal(await sh(`${contents} "$odd.db"`, box.pathOf("next")), "text\ntext\ndata\n");
}, { needs: ["/proc/self/fd"] });

test("a removal names the ignored files that it gives up, and gives up no repository", async (box) => {
  ignore(box, "*.db", "data/", "modules/", ".env");
  const path = box.worktree("topic");
  for (const name of ["dev.db", "data/deep/dump"]) write(join(path, name), new Uint8Array(2 << 20));
  for (let index = 0; index < 600; index++) write(join(path, `modules/${index}`), "");
  box.git(["init", "-q", "modules/patched"], path);
  const commit = box.commit(join(path, "modules/patched"), { code: "x".repeat(2 << 20) });
  write(join(path, ".env"), "KEY=1");
  const { stderr } = await box.wt(["remove", "topic", "--config-set", "undo.keep-ignored-mb=1"]);
  assert.match(
    stderr,
    /Too large.*(dev\.db, data\/deep\/dump|data\/deep\/dump, dev\.db)[^]*only within 1 MB:.*modules/,
  );
  await eventually("the clean-up ends", () => isEmpty(join(box.repo, ".git/wt/trash")));
  assert.ok((await box.json(["undo"])).not_restored.includes("dev.db"));
  assert.deepEqual([read(join(path, ".env")), box.sha("HEAD", join(path, "modules/patched"))], ["KEY=1", commit]);
});

test("a paused merge comes back with its autostash, and a relocation and a forced copy are undone", async (box) => {
  box.commit(box.repo, { kept: "kept\n", ".gitignore": ".env\n" });
  const path = join(box.root, "odd");
  box.git(["worktree", "add", "-q", "-b", "topic", path]);
  for (const root of [box.repo, path]) {
    box.commit(root, { "README.md": root });
    write(join(root, ".env"), root);
  }
  write(join(path, "kept"), "precious\n");
  const before = everything(box, path);
  await box.wt(["step", "copy-ignored", "--to", "topic", "--force"]);
  await box.wt(["step", "relocate", "--commit"]);
  for (let count = 0; count < 2; count++) await box.wt(["undo"]);
  assert.deepEqual(everything(box, path), before);
  box.tryGit(["merge", "--autostash", "main"], path);
  await box.wt([...REMOVE, "topic"]);
  collectGarbage(box);
  await box.wt(["undo"]);
  box.git(["merge", "--abort"], path);
  assert.deepEqual(everything(box, path), before);
});
