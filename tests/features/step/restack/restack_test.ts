import assert from "node:assert/strict";
import { join } from "node:path";
import { read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { StandIn } from "../../../support/stand_in.ts";

/** `a`, `b` on it and `c` on that. Each rewrites the line that the one below added. */
async function stack(box: Sandbox, { plain = false, height = 3 } = {}) {
  const a = box.worktree("a");
  box.commit(a, { line: "draft\n", other: "a\n" }, "A1");
  box.commit(a, { line: "a\n" }, "A2");
  for (const [name, base] of [["b", "a"], ["c", "b"]].slice(0, height - 1) as [string, string][]) {
    if (plain) box.git(["worktree", "add", "-q", "-b", name, box.pathOf(name), base]);
    else await box.wt(["switch", "-c", name, "--base", base]);
    box.commit(box.pathOf(name), { line: `${name} draft\n` }, `${name.toUpperCase()}1`);
    box.commit(box.pathOf(name), { line: `${name}\n` }, `${name.toUpperCase()}2`);
  }
  return { a, b: box.pathOf("b"), c: box.pathOf("c") };
}

function subjects(box: Sandbox, range: string) {
  return box.git(["log", "--reverse", "--format=%s", range]).split("\n").join(" ");
}

function amend(box: Sandbox, cwd: string, files: Record<string, string>) {
  for (const [name, content] of Object.entries(files)) write(join(cwd, name), content);
  box.git(["commit", "-qa", "--amend", "-m", "Amended"], cwd);
}

async function bases(box: Sandbox) {
  const rows: { branch: string; base?: string }[] = await box.json(["list", "--branches"]);
  return Object.fromEntries(rows.flatMap(({ branch, base }) => base ? [[branch, base]] : []));
}

async function outcomes(box: Sandbox, args: string[], code = 0) {
  const result = await box.tryWt(["step", "restack", ...args, "--format=json"]);
  assert.equal(result.code, code, result.stderr);
  return JSON.parse(result.stdout).map(({ branch, outcome }: Record<string, string>) => `${branch} ${outcome}`);
}

function state(box: Sandbox) {
  return [box.git(["for-each-ref", "refs/heads"]), box.git(["config", "--get-regexp", "wt-base"]).split("\n").sort()];
}

test("a base is remembered and listed, and follows rename, removal and undo", async (box) => {
  const { c } = await stack(box);
  await box.wt(["switch", "-c", "plain", "--base", "main"]);
  await box.wt(["switch", "-c", "d", "--base", "@"], { cwd: c });
  const start = { b: "a", c: "b", d: "c" };
  assert.deepEqual(await bases(box), start);
  assert.match((await box.wt(["list"])).stdout, /Base[^]*\+ c .* b /);
  await box.wt(["rename", "b", "x.y/z"]);
  assert.deepEqual(await bases(box), { "x.y/z": "a", c: "x.y/z", d: "c" });
  await box.wt(["remove", "-D", "x.y/z"]);
  assert.deepEqual(await bases(box), { c: "a", d: "c" });
  await box.wt(["undo"]);
  await box.wt(["undo"]);
  assert.deepEqual(await bases(box), start);
  await box.wt(["undo", "--redo"]);
  await box.wt(["undo", "--redo"]);
  assert.deepEqual(await bases(box), { c: "a", d: "c" });
  box.git(["worktree", "remove", box.pathOf("a")]);
  box.git(["branch", "-D", "a"]);
  await box.wt(["switch", "-c", "a", "--base", "d"]);
  assert.deepEqual(await bases(box), { a: "d", d: "c" });
});

for (const plain of [false, true]) {
  test(`a stack made with ${plain ? "git" : "wt"} lands one branch after the other`, async (box) => {
    const { a, b, c } = await stack(box, { plain });
    box.commit(a, { other: "later\n" }, "A3");
    box.commit(box.repo, { ahead: "1" }, "Ahead");
    await box.wt(["step", "squash", "-m", "A"], { cwd: a });
    await box.wt(["merge", "--no-remove"], { cwd: a });
    assert.doesNotMatch((await box.wt(["merge"], { cwd: b })).stderr, /brings along/);
    const message = box.git(["log", "-1", "--format=%B"]);
    assert.ok(/B1/.test(message) && !/A\d/.test(message), message);
    await box.wt(["merge", "--no-squash"], { cwd: c });
    assert.equal(subjects(box, "main~2..main"), "C1 C2");
    assert.deepEqual([read(join(box.repo, "line")), read(join(box.repo, "other"))], ["c\n", "later\n"]);
  });
}

const LANDINGS: Record<string, (box: Sandbox, paths: { a: string; b: string }) => Promise<unknown>> = {
  "was amended first": (box, { a }) => {
    amend(box, a, { other: "amended\n" });
    return box.wt(["merge"], { cwd: a });
  },
  "was squashed by a forge, and deleted with git": (box, { a }) => {
    box.git(["merge", "--squash", "a"]);
    box.git(["commit", "-m", "A"]);
    box.git(["worktree", "remove", a]);
    return Promise.resolve(box.git(["branch", "-D", "a"]));
  },
  "went on, was squashed by a forge, and removed": (box, { a }) => {
    box.commit(a, { other: "later\n" });
    box.git(["merge", "--squash", "a"]);
    box.git(["commit", "-m", "A"]);
    return box.wt(["remove", "a"]);
  },
  "landed after the branch was rebased by hand": (box, { a, b }) => {
    box.commit(box.repo, { ahead: "1" });
    box.git(["rebase", "main"], b);
    return box.wt(["merge"], { cwd: a });
  },
  "went on, and landed after the branch followed by hand": (box, { a, b }) => {
    box.commit(a, { other: "later\n" });
    box.git(["rebase", "a"], b);
    return box.wt(["merge"], { cwd: a });
  },
  "landed, and the branch was moved by hand": async (box, { a, b }) => {
    await box.wt(["merge"], { cwd: a });
    box.git(["rebase", "--onto", "main", "b~2"], b);
    box.commit(box.repo, { ahead: "1" });
  },
  "landed after a conflict": async (box, { a }) => {
    box.commit(box.repo, { other: "main\n" });
    await box.refuses(["merge"], /conflict/, { cwd: a });
    write(join(a, "other"), "both\n");
    box.git(["add", "other"], a);
    box.git(["-c", "core.editor=true", "rebase", "--continue"], a);
    await box.wt(["merge"], { cwd: a });
  },
};

for (const [name, land] of Object.entries(LANDINGS)) {
  test(`only a branch's own commits are rebased if its base ${name}`, async (box) => {
    const paths = await stack(box, { height: 2, plain: name.endsWith("conflict") });
    await land(box, paths);
    await box.wt(["step", "rebase"], { cwd: paths.b });
    assert.equal(subjects(box, "main..b"), "B1 B2");
    assert.equal(box.git(["diff", "--name-only", "main", "b"]), "line");
  });
}

test("the commits of a base that has not landed stay", async (box) => {
  const { a, b } = await stack(box, { height: 2 });
  box.commit(box.repo, { ahead: "1" });
  const assertLandsAll = async (told: RegExp) => {
    assert.match((await box.wt(["merge", "--no-squash"], { cwd: b })).stderr, told);
    assert.equal(subjects(box, "main~4..main"), "A1 A2 B1 B2");
    await box.wt(["undo"]);
  };
  await box.wt(["merge"], { cwd: a });
  await box.wt(["undo"]);
  await assertLandsAll(/2 commits of its base a, which has not landed/);
  box.git(["reset", "--hard", "main"], a);
  await box.wt(["remove", "a"]);
  await assertLandsAll(/2 commits of a base that was removed/);
});

test("a commit that the base gives up stays in the branch above", async (box) => {
  const { a } = await stack(box, { height: 2 });
  box.git(["reset", "--hard", "HEAD~"], a);
  box.commit(a, { other: "later\n" });
  await box.wt(["step", "restack"], { cwd: a });
  assert.equal(subjects(box, "a..b"), "A2 B1 B2");
});

test("restack follows an amend, a squash and a rebase, keeps uncommitted work, and is undone at once", async (box) => {
  const { a, b, c } = await stack(box);
  box.git(["worktree", "remove", b]);
  write(join(c, "README.md"), "staged\n");
  box.git(["add", "README.md"], c);
  write(join(c, "draft"), "untracked\n");
  const changes = [
    () => amend(box, a, { other: "amended\n" }),
    () => (box.git(["reset", "--soft", "main"], a), box.commit(a, {}, "By hand"), box.commit(a, { other: "more\n" })),
    () => (box.commit(box.repo, { ahead: "1" }), box.git(["rebase", "main"], a)),
    () => box.wt(["step", "squash", "-m", "A"], { cwd: a }),
  ];
  for (const change of changes) {
    await change();
    assert.deepEqual(await outcomes(box, ["a"]), ["b rebased", "c rebased"]);
    assert.deepEqual([subjects(box, "a..b"), subjects(box, "b..c")], ["B1 B2", "C1 C2"]);
    assert.equal(box.git(["diff", "--name-only", "a", "c"]), "line");
  }
  assert.deepEqual(await outcomes(box, ["--all"]), ["b up_to_date", "c up_to_date"]);
  await box.wt(["merge"], { cwd: a });
  box.commit(box.repo, { ahead: "2" });
  const before = state(box);
  assert.deepEqual(await outcomes(box, ["--all", "--dry-run"]), ["b rebased", "c rebased"]);
  assert.deepEqual(state(box), before);
  await box.wt(["step", "restack", "--all"]);
  assert.equal(subjects(box, "main..c"), "B1 B2 C1 C2");
  assert.equal(box.git(["status", "--porcelain"], c), "M  README.md\n?? draft");
  await box.wt(["undo"]);
  assert.deepEqual(state(box), before);
});

test("restack stops at a conflict, and goes on once that is resolved", async (box) => {
  const { a, b } = await stack(box);
  amend(box, a, { line: "amended\n" });
  const before = state(box);
  box.git(["worktree", "remove", b]);
  await box.refuses(["step", "restack", "--all"], /conflict in line[^]*wt switch b/);
  await box.wt(["switch", "b"]);
  assert.deepEqual(await outcomes(box, ["--all"], 1), ["b conflict", "c skipped"]);
  await box.wt(["undo"]);
  assert.deepEqual([state(box), box.git(["status", "--porcelain"], b)], [before, ""]);
  await box.refuses(["step", "restack"], /git rebase --continue/, { cwd: a });
  write(join(b, "line"), "b draft\n");
  box.git(["add", "line"], b);
  box.git(["-c", "core.editor=true", "rebase", "--continue"], b);
  assert.deepEqual(await outcomes(box, ["--all"]), ["b up_to_date", "c rebased"]);
  assert.equal(subjects(box, "a..c"), "B1 B2 C1 C2");
});

test("restack skips uncommitted work in the way, a newer trunk and a cycle", async (box) => {
  const { a, b } = await stack(box, { height: 2 });
  box.commit(a, { other: "later\n" });
  write(join(b, "other"), "mine\n");
  await box.refuses(["step", "restack", "b"], /Skipped b: .*other/);
  assert.equal(read(join(b, "other")), "mine\n");
  box.git(["checkout", "other"], b);
  box.commit(box.repo, { ahead: "1" });
  box.git(["rebase", "main"], b);
  await box.refuses(["step", "restack", "b"], /newer main than its base a/);
  box.git(["config", "branch.a.wt-base", `1 ${box.sha("b")} b`]);
  const before = state(box);
  await box.refuses(["step", "restack", "--all"], /stacked on itself/);
  assert.deepEqual(state(box), before);
  await box.refuses(["step", "restack", "--all", "b"], /--all/, { code: 2 });
});

test("restack spares a working agent, and goes on with the other branches", async (box) => {
  await using agents = new StandIn(box);
  const a = box.worktree("a", { line: "a\n" });
  for (const name of ["busy", "idle"]) await box.wt(["switch", "-c", name, "--base", "a"]);
  await agents.start("busy", "work");
  const [old, tip] = [box.sha("a"), box.commit(a, { line: "later\n" })];
  assert.deepEqual(await outcomes(box, ["a"], 1), ["busy skipped", "idle rebased"]);
  assert.deepEqual([box.sha("busy"), box.sha("idle")], [old, tip]);
}, { needs: ["tmux"] });
