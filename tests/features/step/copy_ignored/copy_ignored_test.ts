import assert from "node:assert/strict";
import { moveTree } from "../../../../lib/system/copy.ts";
import { encodeText } from "../../../../lib/system/encoding.ts";
import { eventually, exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { Terminal } from "../../../support/terminal.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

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
    const copied = await box.json(["step", "copy-ignored"], { cwd: to });
    const { reflinked } = copied;
    assert.deepEqual(copied, {
      ...planned,
      dry_run: false,
      outcome: "copied",
      bytes: 46,
      reflinked,
      written: 4 - reflinked,
    });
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
  const failing = async (args: string[]) =>
    JSON.parse((await box.refuses([...args, "--format=json"], /Could not copy.*: deps$/m)).stdout);
  assert.equal((await failing(COPY)).kept, 2);
  assert.equal(read(`${to}/a.env`), "mine");
  assert.deepEqual((await failing([...COPY, "--force"])).blocked, ["deps", "tracked.env"]);
  assert.deepEqual(["a.env", "link.env", "tracked.env"].map((name) => read(`${to}/${name}`)), [
    "a.env",
    "link.env",
    "mine",
  ]);
  assert.equal(read(`${box.root}/outside/file`), "mine");
  assert.ok(!exists(`${box.root}/outside/x`));
  write(`${box.repo}/.worktreeinclude`, "*.env\n");
  await box.wt(COPY);
});

test(".worktreeinclude has alternatives, in any encoding and with any line ends", async (box) => {
  scene(box, ["a.env", "b1.env", "c.env", "{d}.env", "e,f.env"]);
  const planned = async () => (await box.json([...COPY, "--dry-run"])).entries;
  for (const [encoding, end] of [["utf-8", "\r"], ["utf-16le", "\r\n"], ["utf-16be", "\n"]] as const) {
    const text = ["{a,b{1,2}}.env", "# {", "{d}.env", "{x,e[,]f}.env"].join(end);
    write(`${box.repo}/.worktreeinclude`, encodeText({ text, encoding, byteOrderMark: true }));
    assert.deepEqual(await planned(), ["a.env", "b1.env", "e,f.env", "{d}.env"]);
  }
  write(`${box.repo}/.worktreeinclude`, "{a.env\n");
  assert.deepEqual(await planned(), []);
  await box.refuses(COPY, /not closed/, COMPAT);
  write(`${box.repo}/.worktreeinclude`, "{a,b}".repeat(30));
  await box.refuses(COPY, /alternatives/);
});

test("copy-ignored leaves other tools' state, and says why it copied nothing", async (box) => {
  scene(box, [".conductor/a.env", ".entire/a.env", "a.env"]);
  assert.deepEqual((await box.json([...COPY, "--dry-run"])).entries, ["a.env"]);
  assert.deepEqual((await box.json(COPY, COMPAT)).entries, [{ path: "a.env", kind: "file" }]);
  assert.equal((await box.json(["step", "copy-ignored"])).outcome, "same_worktree");
  assert.equal((await box.json([...COPY, "--require-include"])).reason, "require-include-no-worktreeinclude");
});

test("under compat an ignored folder is copied whole or not at all", async (box) => {
  const to = scene(box, ["a.env", "only/b.env", "deps/c.env", "deps/x/.hg/y"]);
  write(box.userConfig, 'step.copy-ignored.exclude = ["*.env"]');
  assert.equal((await box.json(COPY, COMPAT)).files, 2);
  assert.deepEqual(["a.env", "only/b.env", "deps/c.env", "deps/x/.hg/y"].map((name) => exists(`${to}/${name}`)), [
    false,
    false,
    true,
    true,
  ]);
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
