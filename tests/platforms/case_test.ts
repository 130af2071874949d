import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, Sandbox, test as anywhere, write } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";
import { caselessFolder, NEEDS } from "./mount.ts";

const folder = await caselessFolder();
Sandbox.parent = folder?.path;
Deno.test.afterAll(() => folder?.release());

function test(name: string, body: (box: Sandbox) => unknown, options = {}) {
  if (folder) anywhere(name, body, options);
  else Deno.test.ignore(`${name} (skipped: mounting a folder that ignores case needs ${NEEDS})`, () => {});
}

const CLASH = /does not tell their spellings apart/;
const branches = (box: Sandbox) => box.git(["branch", "--format=%(refname:lstrip=2)"]).split("\n");
const names = (path: string) => Array.from(Deno.readDirSync(path), ({ name }) => name).sort();

/** The files as the disk spells them, their contents, and what git makes of them. */
function state(box: Sandbox, cwd: string) {
  const under = (path: string): string[] =>
    Deno.statSync(join(cwd, path)).isFile
      ? [`${path}=${read(join(cwd, path))}`]
      : names(join(cwd, path)).filter((name) => name !== ".git").flatMap((name) => under(join(path, name)));
  return { files: under("."), index: box.git(["ls-files", "-s"], cwd), status: box.git(["status", "-s"], cwd) };
}

const BEFORE = { "note": "1", "same": "2", "src/a": "3", "thing": "4" };
const AFTER = ["Note=edited", "README.md=hello\n", "SAME=2", "Src/a=3", "Thing/inner=5"];

/** Stages a file renamed and edited, one only renamed, a folder renamed, and a file that becomes a folder. */
function respell(box: Sandbox, cwd: string) {
  box.git(["rm", "-qr", ...Object.keys(BEFORE)], cwd);
  for (const [path = "", text = ""] of AFTER.map((file) => file.split("="))) write(join(cwd, path), text);
  box.git(["add", "-A"], cwd);
}

function respeltBranch(box: Sandbox) {
  box.commit(box.repo, BEFORE);
  const path = box.worktree("topic");
  respell(box, path);
  box.commit(path, {}, "Respell");
  return path;
}

/** Runs a command that is to leave `target` as `wanted`, then undoes and redoes it. */
async function roundTrip(box: Sandbox, args: string[], cwd: string, target: string, others: string[]) {
  const all = () => [target, ...others].map((path) => exists(path) && state(box, path));
  const before = all();
  await box.wt(args, { cwd });
  const after = all();
  assert.deepEqual(state(box, target).files, AFTER);
  assert.equal(box.git(["ls-files"], target), AFTER.map((file) => file.split("=")[0]).join("\n"));
  assert.equal(box.git(["diff", "--name-only"], target), "");
  await box.wt(["undo", "--yes"]);
  assert.deepEqual(all(), before);
  await box.wt(["undo", "--redo", "--yes"]);
  assert.deepEqual(all(), after);
}

test("no route makes a branch that differs from another, or its folder, only in spelling", async (box) => {
  box.git(["push", "-q", box.origin(), "main:refs/heads/Feature/remote"]);
  box.git(["fetch", "-q"]);
  for (const name of ["feature/y", "caf\u00e9", "other"]) box.git(["branch", name]);
  for (const packs of [false, true]) {
    if (packs) box.git(["pack-refs"]);
    for (const name of ["Main", "Feature/x", "FEATURE", "Other/x", "cafe\u0301", "head"]) {
      // On macOS git composes the accent, which makes that name the same one.
      await box.refuses(["switch", "-c", name], new RegExp(`${CLASH.source}|already exists`));
    }
    await box.refuses(["create", "Feature/x"], CLASH);
    await box.refuses(["switch", "-c", "Main", "--carry"], CLASH);
    await box.refuses(["rename", "other", "MAIN"], CLASH);
    await box.refuses(["switch", "Feature/remote"], CLASH);
  }
  assert.deepEqual(branches(box), ["caf\u00e9", "feature/y", "main", "other"]);
  await box.wt(["switch", "-c", "feature/x"]);

  Deno.mkdirSync(join(box.repo, ".git/refs/heads/empty"));
  await box.wt(["switch", "-c", "Empty/x"]);
  assert.ok(branches(box).includes("Empty/x"));
});

test("undo does not bring a branch back beside another spelling of it", async (box) => {
  box.worktree("topic", { a: "1" });
  await box.wt(["remove", "-D", "topic"]);
  box.git(["branch", "Topic"]);
  box.git(["pack-refs"]);
  await box.refuses(["undo", "--yes"], /Topic is in the way of topic/);
  assert.deepEqual(branches(box), ["Topic", "main"]);
});

test("a worktree's path is taken in every spelling, even while its folder is away", async (box) => {
  const path = box.worktree("a-b");
  await box.refuses(["switch", "-c", "A/b", "--clobber"], /taken by the worktree of a-b/);
  Deno.renameSync(path, join(box.root, "away"));
  await box.refuses(["switch", "-c", "A/b"], /taken by the worktree of a-b/);
  box.worktree("other");
  await box.refuses(["rename", "other", "A/b"], /the path is taken/);
});

test("prune and remove spare a worktree's branch that git stored in another spelling", async (box) => {
  box.git(["branch", "feature/y"]);
  const path = box.worktree("Feature/x");
  write(join(path, "draft"), "work");
  assert.ok(branches(box).includes("feature/x"));
  await box.wt(["step", "prune", "--min-age=0s", "--yes"]);
  await box.tryWt(["remove", "-D", "feature/x"]);
  assert.equal(box.sha("HEAD", path), box.sha("main"));
  assert.equal((await box.json(["switch", "feature/x"])).path, path);
});

test("a checkout follows a merge although its HEAD spells the target otherwise", async (box) => {
  box.git(["checkout", "-q", "Main"]);
  await box.wt(["merge", "main"], { cwd: box.worktree("topic", { a: "1" }) });
  assert.deepEqual([read(join(box.repo, "a")), box.git(["status", "-s"])], ["1", ""]);
  await box.wt(["undo", "--yes"]);
  assert.deepEqual([exists(join(box.repo, "a")), box.git(["status", "-s"])], [false, ""]);
});

test("a branch and its worktree can be renamed only in case, and back by undo", async (box) => {
  for (const [from, to] of [["foo", "Foo"], ["team/x", "Team/x"]] as const) {
    const path = box.worktree(from, { a: "1" });
    write(join(path, "draft"), "work");
    const isNamed = (name: string) => {
      assert.ok(branches(box).includes(name));
      assert.ok(names(box.root).map((each) => join(box.root, each)).includes(box.pathOf(name)));
      assert.equal(box.git(["status", "-sb"], box.pathOf(name)), `## ${name}\n?? draft`);
    };
    await box.wt(["rename", to], { cwd: path });
    isNamed(to);
    await box.wt(["undo", "--yes"]);
    isNamed(from);
  }
});

test("what is renamed only in case can be merged", async (box) => {
  const path = respeltBranch(box);
  await roundTrip(box, ["merge"], path, box.repo, [path]);
});

test("what is renamed only in case can be rebased onto", async (box) => {
  respeltBranch(box);
  const path = box.worktree("behind", {});
  await roundTrip(box, ["step", "rebase", "topic"], path, path, []);
});

test("what is renamed only in case can be taken, also by its new name alone", async (box) => {
  const path = respeltBranch(box);
  await box.wt(["take", "topic", "SAME"]);
  assert.equal(box.git(["status", "-s"]), "R  same -> SAME");
  await box.wt(["undo", "--yes"]);
  await roundTrip(box, ["take", "topic"], box.repo, box.repo, [path]);
});

test("what is renamed only in case can be promoted", async (box) => {
  const path = respeltBranch(box);
  await roundTrip(box, ["step", "promote", "topic"], box.repo, box.repo, [path]);
});

test("what is renamed only in case can be carried", async (box) => {
  box.commit(box.repo, BEFORE);
  const [path, clean] = [box.pathOf("topic"), state(box, box.repo)];
  respell(box, box.repo);
  await roundTrip(box, ["switch", "-c", "topic", "--carry"], box.repo, path, [box.repo]);
  assert.deepEqual(state(box, box.repo), clean);
});

test("uncommitted work is in the way in any spelling", async (box) => {
  const path = respeltBranch(box);
  box.commit(path, { "Draft": "theirs" });
  for (const file of ["note", "draft"]) {
    write(join(box.repo, file), "mine");
    const before = state(box, box.repo);
    await box.refuses(["merge"], /in the way/, { cwd: path });
    await box.refuses(["take", "topic"], new RegExp(file));
    await box.wt(["take", "topic", "--force"]);
    await box.wt(["undo", "--yes"]);
    assert.deepEqual(state(box, box.repo), before);
    box.git(["checkout", "note"]);
  }
});

test("a commit with two spellings of one file is refused", async (box) => {
  const path = box.worktree("topic", { twin: "1" });
  box.git(["update-index", "--add", "--cacheinfo", `100644,${box.sha("topic:twin")},Twin`], path);
  box.git(["commit", "-qm", "Twin"], path);
  const before = state(box, box.repo);
  await box.refuses(["merge"], /cannot hold both Twin and twin/, { cwd: path });
  assert.deepEqual(state(box, box.repo), before);
});

test("a death after the files were respelled is taken back", async (box) => {
  const path = respeltBranch(box);
  const before = [state(box, box.repo), state(box, path)];
  box.interceptGit('case "$*" in *"symbolic-ref -m"*) mkdir ~/died 2>/dev/null && kill -9 $PPID && exit 1 ;; esac');
  await box.tryWt(["step", "promote", "topic"]);
  assert.ok(exists(join(box.home, "died")));
  await box.tryWt(["undo", "--yes"]);
  assert.deepEqual([state(box, box.repo), state(box, path)], before);
});

test("an agent's branch is held to the same rule", async (box) => {
  await using _agents = new StandIn(box);
  box.git(["branch", "feature/y"]);
  await box.refuses(["agent", "start", "Feature/x"], CLASH);
}, { needs: ["tmux"] });
