import assert from "node:assert/strict";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { addSubmodule } from "../../support/scenes.ts";
import { everything, filesIn, ignore, isEmpty } from "../../support/undo.ts";

const REMOVE = ["remove", "-f", "-D", "--foreground"];

test("ignored files are kept smallest first, and a small limit spares older entries", async (box) => {
  ignore(box, ".env", "*.db", "cache/");
  const [path, other] = [box.worktree("topic"), box.worktree("other")];
  const sizes = { ".env": 1, "small.db": 300, "big.db": 900, "cache/small": 1, "cache/big": 2000 };
  for (const [name, kilobytes] of Object.entries(sizes)) write(`${path}/${name}`, new Uint8Array(kilobytes << 10));
  write(`${other}/.env`, "KEY=1\n");
  await box.wt([...REMOVE, "topic", "--config-set", "undo.keep-ignored-mb=1"]);
  await box.wt([...REMOVE, "other", "--config-set", "undo.keep-ignored-mb=0.01"]);
  const [, { id }] = await box.json(["undo", "--list"]);
  assert.deepEqual((await box.json(["undo", id])).not_restored, ["big.db", "cache/big"]);
  assert.deepEqual(Object.keys(filesIn(path)).sort(), [".env", "README.md", "cache/small", "small.db"]);
  assert.ok(!exists(other));
});

test("nested repositories and submodules keep their commits, checked out or not", async (box) => {
  addSubmodule(box);
  const path = box.worktree("topic", { "tracked/a": "a\n" });
  box.git(["submodule", "update", "-q", "--init"], path);
  for (const name of ["nested", "tracked"]) box.git(["init", "-q", name], path);
  const tips = ["sub", "nested", "tracked"].map((name) => [name, box.commit(`${path}/${name}`, { "work": name })]);
  box.git(["branch", "unpushed"], `${path}/sub`);
  write(`${path}/sub/draft`, "draft\n");
  const before = everything(box, path);
  await box.wt([...REMOVE, "topic"]);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, path), before);
  for (const [name, commit] of tips) assert.equal(box.sha("HEAD", `${path}/${name}`), commit, name);

  Deno.removeSync(`${path}/nested`, { recursive: true });
  box.git(["submodule", "deinit", "-q", "-f", "sub"], path);
  await box.wt([...REMOVE, "topic"]);
  await box.wt(["undo"]);
  box.git(["submodule", "update", "-q", "--init"], path);
  assert.equal(box.sha("unpushed", `${path}/sub`), tips[0][1]);
});

test("a sparse checkout, hidden edits and a detached worktree come back as they were", async (box) => {
  const sparse = box.worktree("sparse", { "in/a": "a\n", "out/b": "b\n" });
  box.git(["sparse-checkout", "set", "in"], sparse);
  write(`${sparse}/in/a`, "edited\n");
  const detached = box.pathOf("detached");
  box.git(["worktree", "add", "-q", "--detach", detached]);
  box.commit(detached, { "c": "c\n" });
  for (const [flag, name] of [["--skip-worktree", "README.md"], ["--assume-unchanged", "c"]]) {
    box.git(["update-index", flag, name], detached);
    write(`${detached}/${name}`, "hidden\n");
  }
  const before = everything(box, sparse, detached);
  await box.wt([...REMOVE, "sparse", detached]);
  await box.wt(["undo"]);
  assert.deepEqual(everything(box, sparse, detached), before);
});

test("what arrives after the guard's check comes back, though undo races the clean-up", async (box) => {
  const path = box.worktree("topic", { "folder/a": "a\n" });
  write(`${box.root}/notes/old`, "moved in\n");
  const script = `cd '${path}'; echo late >late; echo edit >README.md; mv ../notes .; rm -r folder; echo file >folder`;
  box.interceptGit(`case " $* " in *" status "*) "$GIT" "$@"; (${script}) >&2; exit;; esac`);
  await box.wt(["remove", "topic"]);
  box.interceptGit("");
  await box.wt(["undo"]);
  assert.deepEqual(
    ["late", "README.md", "notes/old", "folder"].map((name) => read(`${path}/${name}`)),
    ["late\n", "edit\n", "moved in\n", "file\n"],
  );
  await eventually("the trash is empty", () => isEmpty(`${box.repo}/.git/wt/trash`));
});

test("a worktree on another file system comes back, whatever FIFO lay in it", async (box) => {
  const elsewhere = Deno.makeTempDirSync({ dir: "/dev/shm", prefix: "wt-test-" });
  try {
    const path = `${elsewhere}/topic`;
    ignore(box, ".env", "run/");
    box.git(["worktree", "add", "-q", "-b", "topic", path]);
    for (const name of [".env", "draft", "run/state"]) write(`${path}/${name}`, name, 0o600);
    await box.run("mkfifo", [`${path}/run/pipe`, `${path}/pipe`]);
    const before = everything(box, path);
    await box.wt(["remove", "-f", "topic"]);
    await box.wt(["undo"]);
    assert.deepEqual(everything(box, path), before);
    await eventually("only the worktree is left", () => [...Deno.readDirSync(elsewhere)].length === 1);
  } finally {
    Deno.removeSync(elsewhere, { recursive: true });
  }
}, { needs: ["/dev/shm", "mkfifo"] });

test("a file too large to pass through memory comes back whole", async (box) => {
  const path = box.worktree("topic");
  const content = "0123456789\n".repeat(900_000);
  write(`${path}/deep/large.txt`, content, 0o750);
  await box.wt([...REMOVE, "topic"]);
  await box.wt(["undo"]);
  assert.ok(read(`${path}/deep/large.txt`) === content);
  assert.equal((Deno.statSync(`${path}/deep/large.txt`).mode ?? 0) & 0o777, 0o750);
  assert.equal(box.git(["status", "--porcelain"], path), "?? deep/");
});
