import assert from "node:assert/strict";
import { moveTree } from "../../../../lib/system/copy.ts";
import { eventually, exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { Terminal } from "../../../support/terminal.ts";

const COPY = ["step", "copy-ignored", "--to", "topic"];
const LONG_AGO = new Date("2020-01-02T03:04:05Z");

function scene(box: Sandbox, files: string[]) {
  box.commit(box.repo, { ".gitignore": "deps/\n*.env\n" });
  for (const name of files) write(`${box.repo}/${name}`, name);
  return box.worktree("topic");
}

function assertCopies(from: string, to: string) {
  for (const name of ["deps/ro", "deps/ro/-odd\nname"]) {
    const [original, copy] = [from, to].map((top) => Deno.statSync(`${top}/${name}`));
    assert.deepEqual([copy.mode, copy.mtime], [original.mode, LONG_AGO]);
  }
  assert.equal(Deno.readLinkSync(`${to}/deps/link`), "nowhere");
}

for (const cp of ["works", "fails"]) {
  test(`copy-ignored keeps links, modes and times, and skips what it must, when cp ${cp}`, async (box) => {
    const to = scene(box, ["a.env", "new/b.env", "new/untracked", "deps/ro/-odd\nname", "deps/x/.hg/y", "deps/x/z"]);
    if (cp === "fails") box.program("cp", 'for last; do :; done; echo half >"$last/z"; exit 1');
    Deno.symlinkSync("nowhere", `${box.repo}/deps/link`);
    await box.run("mkfifo", ["deps/fifo"]);
    box.git(["worktree", "add", "-q", "deps/nested"]);
    for (const name of ["deps/ro/-odd\nname", "deps/ro"]) {
      Deno.utimeSync(`${box.repo}/${name}`, LONG_AGO, LONG_AGO);
      Deno.chmodSync(`${box.repo}/${name}`, 0o555);
    }
    const planned = await box.json([...COPY, "--dry-run"]);
    assert.deepEqual([planned.entries, planned.files], [["a.env", "deps/", "new/b.env"], 5]);
    assert.ok(!exists(`${to}/deps`));
    assert.deepEqual(await box.json(["step", "copy-ignored"], { cwd: to }), { ...planned, dry_run: false });
    assertCopies(box.repo, to);
    assert.equal(read(`${to}/deps/x/z`), "deps/x/z");
    for (const name of ["new/untracked", "deps/x/.hg", "deps/fifo", "deps/nested", "deps/z"]) {
      assert.ok(!exists(`${to}/${name}`), name);
    }
    assert.equal((await box.json([...COPY, "--force"])).files, 5);
    assert.equal(Deno.statSync(`${to}/deps/ro`).mode, 0o40555);
    for (const top of [box.repo, to]) Deno.chmodSync(`${top}/deps/ro`, 0o755);
  });
}

test("copy-ignored follows .worktreeinclude and every layer's excludes", async (box) => {
  const to = scene(box, ["a.env", "deps/out", "deps/in/keep", "deps/in/a.log", "deps/in/deep/cache/x"]);
  assert.equal((await box.json([...COPY, "--require-include"])).files, 0);
  write(`${box.repo}/.worktreeinclude`, "deps/in/\nREADME.md\n");
  write(box.userConfig, 'step.copy-ignored.exclude = ["*.log"]');
  write(`${box.repo}/.config/wt.toml`, 'step.copy-ignored.exclude = ["cache/"]');
  assert.equal((await box.json([...COPY, "--require-include"])).files, 1);
  assert.ok(exists(`${to}/deps/in/keep`));
});

test("copy-ignored replaces only with --force, and never what is tracked or behind a link", async (box) => {
  const to = scene(box, ["a.env", "link.env", "tracked.env", "deps/x"]);
  write(`${box.root}/outside/file`, "mine");
  Deno.symlinkSync(`${box.root}/outside`, `${to}/deps`);
  Deno.symlinkSync(`${box.root}/outside/file`, `${to}/link.env`);
  for (const name of ["a.env", "tracked.env"]) write(`${to}/${name}`, "mine");
  box.git(["add", "-f", "tracked.env"], to);
  assert.equal((await box.json(COPY)).kept, 2);
  assert.equal(read(`${to}/a.env`), "mine");
  assert.deepEqual((await box.json([...COPY, "--force"])).blocked, ["deps", "tracked.env"]);
  assert.deepEqual(["a.env", "link.env", "tracked.env"].map((name) => read(`${to}/${name}`)), [
    "a.env",
    "link.env",
    "mine",
  ]);
  assert.equal(read(`${box.root}/outside/file`), "mine");
  assert.ok(!exists(`${box.root}/outside/x`));
});

test("copy-ignored shows progress, and Ctrl-C leaves no half copy", async (box) => {
  const to = scene(box, ["deps/x"]);
  box.program("cp", 'for last; do :; done; echo half >"$last/deps"; : >"$HOME/started"; exec sleep 30');
  await using terminal = await Terminal.start(box, ["wt", ...COPY]);
  await terminal.waitFor("0 of 1");
  await eventually("cp starts", () => exists(`${box.home}/started`));
  await terminal.press("C-c");
  assert.equal(await terminal.exitCode(), 130);
  assert.equal(box.git(["status", "--porcelain", "--ignored"], to), "");
}, { needs: ["tmux"] });

test("moveTree crosses file systems, and refuses a name that is taken", (box) => {
  const [from, far] = [`${box.root}/tree`, Deno.makeTempDirSync({ dir: "/dev/shm" })];
  try {
    write(`${from}/sub/file`, "content", 0o751);
    Deno.utimeSync(`${from}/sub/file`, LONG_AGO, LONG_AGO);
    Deno.symlinkSync("nowhere", `${from}/link`);
    assert.throws(() => moveTree(from, far), /already exists/);
    moveTree(from, `${far}/new/tree`);
    const { mode, mtime } = Deno.statSync(`${far}/new/tree/sub/file`);
    assert.deepEqual([mode, mtime, read(`${far}/new/tree/sub/file`)], [0o100751, LONG_AGO, "content"]);
    assert.equal(Deno.readLinkSync(`${far}/new/tree/link`), "nowhere");
    assert.ok(!exists(from));
  } finally {
    Deno.removeSync(far, { recursive: true });
  }
}, { needs: ["/dev/shm"] });
