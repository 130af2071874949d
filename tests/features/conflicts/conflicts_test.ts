import assert from "node:assert/strict";
import { join } from "node:path";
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
    `conflict  api ↔ auth
            long
conflict  docs ↔ main
            new\\n\\u{1b}
overlap   api ↔ zen
            long
overlap   auth ↔ zen
            long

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

test("conflicts follows renames, folders, binary files and each pair's own merge base", async (box) => {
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
  assert.match(stderr, /stranger: it cannot be merged with broken, gone, paused, main, since they have no commit/);
  assert.doesNotMatch(stdout + stderr, /No conflicts|\d\. stranger/);
  write(join(broken, "unseen"), "broken");
  for (const name of ["gone", "paused", "unseen"]) write(join(box.repo, name), "main");
  const answer = await box.json(["conflicts"]);
  assert.deepEqual(answer.pairs.map(({ a }: { a: string }) => a), ["gone", "paused"]);
  assert.equal(answer.unchecked.length, 5);
});

test("conflicts asks git nothing per pair unless paths meet, and its cache follows the content", async (box) => {
  const [one, two] = [box.worktree("one"), box.worktree("two", { file: "aa" })];
  for (const name of ["three", "four", "five"]) box.worktree(name, { [name]: name });
  const calls = async () => {
    const { stderr } = await box.wt(["conflicts", "-v"]);
    return [...stderr.matchAll(/^\$ git (?:-c \S+ |--\S+ )*(\S+)/gm)].map(([, name]) => name);
  };
  write(join(one, "file"), "bb");
  const cold = await calls();
  assert.deepEqual(cold.filter((name) => /^(merge|diff)-/.test(name ?? "")), ["merge-base", "diff-tree", "merge-tree"]);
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
