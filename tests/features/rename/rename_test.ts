import assert from "node:assert/strict";
import { exists, test, write } from "../../support/sandbox.ts";
import { destination, listed, pauseRebase, registered, tip } from "../../support/scenes.ts";
import { everything, filesIn } from "../../support/undo.ts";

test("rename takes the folder, the state and the shell along, and undo reverses it", async (box) => {
  box.origin();
  const old = box.worktree("a.b", { "src/a": "a" });
  box.git(["push", "-q", "-u", "origin", "a.b"], old);
  box.git(["branch", "-q", "--track", "stacked", "a.b"]);
  box.git(["config", "worktrunk.state.a.b.marker", "🤖"]);
  box.git(["config", "worktrunk.state.a.b.vars.port", "80"]);
  box.git(["config", "worktrunk.state.a.b/$(x).vars.stale", "left behind"]);
  write(`${old}/draft`, "draft");
  const [before, files] = [everything(box, old), filesIn(old)];

  const [name, path] = ["a.b/$(x)", box.pathOf("a.b/$(x)")];
  assert.equal(await destination(box, ["rename", name], { cwd: `${old}/src` }), `${path}/src`);
  assert.deepEqual([registered(box), filesIn(path), tip(box, "a.b")], [[box.repo, path], files, undefined]);
  assert.deepEqual((await listed(box))(name).vars, { port: "80" });
  assert.equal((await box.wt(["config", "state", "marker", "get"], { cwd: path })).stdout, "🤖\n");
  assert.equal(box.git(["rev-parse", "--abbrev-ref", "@{u}", "stacked@{u}"], path), `origin/a.b\n${name}`);

  write(`${old}/squatter`, "");
  await box.refuses(["undo"], /path is taken/);
  Deno.removeSync(old, { recursive: true });
  assert.equal(await destination(box, ["undo"], { cwd: path }), old);
  assert.deepEqual(everything(box, old), before);

  assert.equal((await box.json(["rename", "stacked", "loose"])).path, null);
  box.git(["branch", "-f", "loose", "main"]);
  await box.refuses(["undo"], /loose has moved/);
});

test("rename refuses what it cannot do whole", async (box) => {
  const path = box.worktree("topic", { a: "a" });
  write(`${box.pathOf("taken")}/file`, "");
  const before = everything(box, path);
  await box.refuses(["rename", "topic", "main"], /already exists/);
  await box.refuses(["rename", "topic", "topic"], /already named topic/);
  await box.refuses(["rename", "topic", "main/x"], /wt rename main <new>/);
  await box.refuses(["rename", "topic", "taken"], /path is taken/);
  await box.refuses(["rename", "topic", "a b"], /not a valid branch name/, { code: 2 });
  await box.refuses(["rename", "topik", "new"], /Did you mean topic/);
  await box.refuses(["rename", "trunk"], /default branch/);
  write(`${box.repo}/.git/refs/heads/topic.lock`, "");
  await box.refuses(["rename", "topic", "new"], /lock/);
  Deno.removeSync(`${box.repo}/.git/refs/heads/topic.lock`);
  assert.deepEqual([everything(box, path), exists(box.pathOf("new"))], [before, false]);
  pauseRebase(box, path);
  await box.refuses(["rename", "topic", "new"], /rebase is paused/);
  await box.refuses(["undo"], /nothing to undo/);

  box.git(["switch", "-qc", "in-main"]);
  assert.equal((await box.json(["rename", "stays"])).path, box.repo);
  assert.equal(box.git(["branch", "--show-current"]), "stays");
});

test("of two worktrees on a branch, the one that is named moves, and undo moves it back", async (box) => {
  box.worktree("topic", { a: "a" });
  const second = box.pathOf("twin");
  box.git(["worktree", "add", "-qf", second, "topic"]);
  const before = box.git(["worktree", "list"]);
  assert.equal((await box.json(["rename", second, "zone"])).old_path, second);
  await box.wt(["undo"]);
  assert.equal(box.git(["worktree", "list"]), before);
});
