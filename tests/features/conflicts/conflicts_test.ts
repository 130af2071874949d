import assert from "node:assert/strict";
import { join } from "node:path";
import { openSession } from "../../../lib/config/session.ts";
import { findConflicts } from "../../../lib/features/conflicts/conflicts.ts";
import { read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { addSubmodule, beforeGit, pauseRebase } from "../../support/scenes.ts";

const LONG = Array.from({ length: 20 }, (_, line) => `line ${line}\n`).join("");

function edited(line: number, text: string) {
  return LONG.replace(`line ${line}\n`, `${text}\n`);
}

async function pairs(box: Sandbox, ...names: string[]) {
  const answer: { pairs: { a: string; b: string; status: string; files: string[] }[] } = await box.json([
    "conflicts",
    ...names,
  ]);
  return answer.pairs.map(({ a, b, status, files }) => `${status} ${a} ${b}: ${files}`);
}

async function gitDirectory(box: Sandbox) {
  const script = "find .git -type f ! -path '.git/wt/cache/*' -exec cksum {} + | sort";
  return (await box.run("sh", ["-c", script])).stdout;
}

test("conflicts lists pairs and a landing order, counts uncommitted work, and changes nothing", async (box) => {
  box.commit(box.repo, { long: LONG, ".gitignore": "*.log\n" });
  const [api, auth, docs] = [box.worktree("api"), box.worktree("auth"), box.worktree("docs")];
  box.worktree("zen", { long: edited(18, "zen") });
  write(join(api, "long"), edited(1, "api"));
  box.git(["add", "long"], api);
  write(join(auth, "long"), edited(1, "auth"));
  for (const root of [docs, box.repo, api]) write(join(root, root === api ? "x.log" : "new\n\x1b"), root);
  write(join(docs, "x.log"), "ignored");
  box.git(["config", "commit.gpgSign", "true"]);
  const before = await gitDirectory(box);

  assert.equal(
    (await box.wt(["conflicts"])).stdout,
    `conflict  long
            api, auth · also changed by zen
conflict  new\\n\\u{1b}
            docs, main

Landing order
  1. zen               2 overlaps
  2. docs  1 conflict
  3. api   1 conflict  1 overlap
  4. auth  1 conflict  1 overlap
`,
  );
  assert.equal((await box.tryWt(["conflicts", "--check"])).code, 1);
  assert.deepEqual(await box.json(["conflicts", "zen", "api", "--check"]), {
    pairs: [{ a: "api", b: "zen", status: "overlap", files: ["long"] }],
    order: ["api", "zen"],
  });
  assert.deepEqual(await pairs(box, "auth"), ["conflict api auth: long", "overlap auth zen: long"]);
  await box.refuses(["conflicts", "auht"], /no branch or worktree named auht[^]*Did you mean auth/);
  assert.equal(await gitDirectory(box), before);
  assert.deepEqual([...Deno.readDirSync(join(box.root, "tmp"))], []);
});

test("conflicts follows renames, folders, binary files and stacked branches", async (box) => {
  box.commit(box.repo, { long: LONG, "old/a": "a\n", "old/b": "b\n", image: "\0", gone: "gone\n" });
  const left = box.worktree("left", { shape: "file", image: "\0left", gone: null });
  Deno.renameSync(join(left, "old"), join(left, "new"));
  Deno.renameSync(join(left, "long"), join(left, "moved"));
  write(join(left, "moved"), edited(1, "left"));
  const files = { "shape/in": "x", image: "\0right", gone: "kept\n", "old/c": "c\n", long: edited(1, "right") };
  box.git(["worktree", "remove", box.worktree("right", files)]);
  assert.deepEqual(await pairs(box), []);
  assert.deepEqual(await pairs(box, "right"), ["conflict left right: gone,image,moved,new/c,shape"]);

  box.git(["worktree", "remove", box.worktree("adder", { "old/c": "c\n" })]);
  assert.deepEqual(await pairs(box, "adder"), ["conflict adder left: new/c"]);

  const stacked = box.pathOf("stacked");
  box.git(["worktree", "add", "-q", "--detach", stacked, "right"]);
  box.commit(stacked, { long: edited(1, "stacked") });
  assert.deepEqual(await pairs(box, stacked, "right"), []);
  assert.deepEqual(await pairs(box), [`conflict ${stacked} left: gone,image,moved,new/c,shape`]);
});

test("conflicts says what it could not check, checks the rest, and then fails --check", async (box) => {
  const [gone = "", paused = "", broken = ""] = ["gone", "paused", "broken"].map((name) =>
    box.worktree(name, { [name]: name })
  );
  Deno.removeSync(gone, { recursive: true });
  pauseRebase(box, paused);
  write(join(box.repo, ".git/worktrees/repo.broken/index"), "damaged");
  const [unborn, stranger] = [box.worktree("u"), box.worktree("s")];
  box.git(["switch", "-q", "--orphan", "unborn"], unborn);
  box.git(["switch", "-q", "--orphan", "stranger"], stranger);
  box.commit(stranger, { page: "page" });

  const { stderr, stdout } = await box.refuses(["conflicts", "--check"], /gone: only its commits count.* missing/);
  assert.match(stderr, /paused: only its commits count, since a rebase is in progress/);
  assert.match(stderr, /broken: only its commits count, since git status failed/);
  assert.match(stderr, /unborn: it has no commits yet/);
  assert.match(stderr, /stranger: it has no commit in common with main/);
  assert.doesNotMatch(stdout + stderr, /No conflicts|\d\. stranger/);
  write(join(broken, "unseen"), "broken");
  for (const name of ["gone", "paused", "unseen"]) write(join(box.repo, name), "main");
  const answer = await box.json(["conflicts"]);
  assert.deepEqual(answer.pairs.map(({ a }: { a: string }) => a), ["gone", "paused"]);
  assert.equal(answer.unchecked.length, 5);
});

test("conflicts counts only a side's own work, and reports a conflict with the target once", async (box) => {
  box.commit(box.repo, { long: LONG, other: LONG });
  box.worktree("merged", { other: edited(1, "merged") });
  box.worktree("squashed", { long: edited(9, "squashed") });
  box.worktree("old", { long: edited(1, "old") });
  box.worktree("empty");
  box.git(["merge", "-q", "merged"]);
  box.commit(box.repo, { long: edited(9, "squashed") });
  box.commit(box.repo, { long: edited(9, "later").replace("line 1\n", "main\n") });
  const onMain = read(join(box.repo, "long"));
  box.worktree("newer", { other: edited(1, "newer") });
  box.worktree("near", { long: onMain.replace("line 18\n", "near\n") });
  assert.deepEqual(await pairs(box), ["conflict old main: long", "overlap near old: long"]);
  assert.deepEqual((await box.json(["conflicts"])).order, ["newer", "near", "old"]);

  write(join(box.pathOf("old"), "long"), edited(1, "old").replace("line 18\n", "old\n"));
  assert.deepEqual(await pairs(box), ["conflict near old: long", "conflict old main: long"]);

  const session = await openSession({ cwd: box.repo, env: box.env }, { report() {}, showPath: (path) => path });
  assert.deepEqual(await findConflicts(session, { target: "empty", branches: ["old", "merged"] }), {
    pairs: [],
    order: ["merged", "old"],
    unchecked: [],
  });
});

test("conflicts puts a base first, and sets against it only what it did since", async (box) => {
  box.commit(box.repo, { long: LONG });
  const base = box.worktree("z-base", { long: edited(1, "base") });
  for (const name of ["top", "idle"]) await box.wt(["switch", "-c", name, "--base", "z-base"]);
  box.commit(box.pathOf("top"), { long: edited(1, "top") });
  assert.deepEqual(await box.json(["conflicts"]), { pairs: [], order: ["z-base", "top"] });

  write(join(base, "long"), edited(1, "base").replace("line 18\n", "more\n"));
  assert.deepEqual(await pairs(box, "top", "z-base"), []);
  box.git(["commit", "-qa", "--amend", "--no-edit"], base);
  assert.deepEqual(await box.json(["conflicts", "top", "z-base"]), { pairs: [], order: ["z-base", "top"] });
  write(join(base, "long"), edited(1, "again"));
  assert.deepEqual(await pairs(box, "top", "z-base"), ["conflict top z-base: long"]);
});

test("conflicts lands a squashed base's later work before what is stacked on it", async (box) => {
  box.commit(box.repo, { long: LONG });
  const base = box.worktree("base", { long: edited(1, "base") });
  await box.wt(["switch", "-c", "top", "--base", "base"]);
  box.commit(box.pathOf("top"), { long: null });
  box.commit(box.repo, { long: edited(1, "base") }, "Squashed");
  write(join(base, "more"), "more");
  assert.deepEqual(await box.json(["conflicts"]), { pairs: [], order: ["base", "top"] });
});

test("conflicts makes one entry of a file that many change, within 80 columns", async (box) => {
  const files = [...Array(7).keys()].map((index) => `${"deep/".repeat(index === 0 ? 20 : 2)}${index}`);
  for (const name of ["a", "b", "c", "d"]) {
    box.worktree(name.repeat(name === "a" ? 90 : 30), Object.fromEntries(files.map((file) => [file, name])));
  }
  const { stdout } = await box.wt(["conflicts"]);
  assert.equal(stdout.match(/^conflict/gm)?.length, 1);
  assert.match(stdout, /and 2 more/);
  assert.deepEqual(stdout.split("\n").filter((line) => line.length > 80), []);
});

test("conflicts tries each side once, and each pair whose own paths meet; its cache follows the content", async (box) => {
  const [one, two] = [box.worktree("one"), box.worktree("two", { file: "aa" })];
  box.worktree("idle");
  for (const name of ["three", "four"]) {
    box.worktree(name, { [name]: name });
    box.commit(box.repo, { "README.md": name });
  }
  const calls = async () => {
    const { stderr } = await box.wt(["conflicts", "-v"]);
    return [...stderr.matchAll(/^\$ git (?:-c \S+ |--\S+ )*(\S+)/gm)].map(([, name]) => name);
  };
  write(join(one, "file"), "bb");
  assert.equal((await calls()).filter((name) => name === "merge-tree").length, 4 + 1);
  const warm = (await calls()).filter((name) => !/^(config|worktree|for-each-ref)$/.test(name ?? ""));
  assert.deepEqual(warm.sort(), ["hash-object", ...Array(6).fill("status")]);

  write(join(one, "file"), "aa");
  assert.deepEqual(await pairs(box), ["overlap one two: file"]);
  // What was read after an edit must not be kept under the content from before it.
  write(join(one, "file"), "cc");
  const happened = beforeGit(box, "*ls-files*", `printf aa >'${one}/file'`);
  assert.deepEqual(await pairs(box), ["overlap one two: file"]);
  happened();
  write(join(one, "file"), "cc");
  assert.deepEqual(await pairs(box), ["conflict one two: file"]);

  write(join(box.repo, ".git/wt/cache/conflicts.json"), "damaged");
  Deno.removeSync(join(two, "file"));
  assert.match((await box.wt(["conflicts", "--check"])).stderr, /No conflicts/);
  assert.equal(read(join(one, "file")), "cc");
});

test("conflicts sees a moved submodule, and leaves nested worktrees out", async (box) => {
  addSubmodule(box);
  const topic = box.worktree("topic");
  box.git(["worktree", "add", "-q", "-b", "nested", join(box.repo, "nested")]);
  write(join(topic, "nested"), "a file");
  assert.deepEqual(await pairs(box), []);
  box.git(["rm", "-q", "--cached", "sub"], topic);
  box.commit(join(box.repo, "sub"), { "code.txt": "two\n" });
  assert.deepEqual(await pairs(box), ["conflict topic main: sub"]);
});
