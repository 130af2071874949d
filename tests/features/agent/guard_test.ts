import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { StandIn } from "../../support/stand_in.ts";

const TMUX = { needs: ["tmux"] };

test("nothing takes the folder from under a working agent, and a waiting one's window goes with it", async (box) => {
  await using agents = new StandIn(box);
  box.worktree("topic");
  await box.wt(["remove", "topic"]);
  await box.wt(["undo"]);
  const path = await agents.start("topic", "work");
  const elsewhere = ["--config-set", 'worktree-path = "../moved-{{ branch }}"'];
  const refusal = /agent \(stand-in\) is working[^]*wt agent wait topic.*wt agent stop topic/;
  for (
    const args of [
      ["merge", "--branch", "topic"],
      ["remove", "topic"],
      ["remove", "--force", "-D", "topic"],
      ["rename", "topic", "other"],
      ["step", "promote", "topic"],
      [...elsewhere, "step", "relocate"],
      ["undo", "--redo"],
    ]
  ) await box.refuses(args, refusal);
  assert.match((await box.wt(["step", "prune", "--min-age=0s"])).stderr, /Skipped topic: An agent/);
  assert.equal(box.git(["branch", "--show-current"], path), "topic");

  agents.finish();
  await box.wt(["agent", "wait"]);
  await box.wt(["rename", "topic", "other"]);
  await agents.until("other", { state: "waiting", path: box.pathOf("other") });
  box.commit(box.pathOf("other"), { "a.txt": "a" });
  await box.wt(["merge", "--branch", "other"]);
  assert.deepEqual([await agents.windows(), await box.json(["agent", "list"])], ["", []]);
}, TMUX);

test("an agent may land its own work", async (box) => {
  await using agents = new StandIn(box);
  await agents.start("topic", "run echo a >a.txt; wt merge; echo $? >~/code");
  assert.equal(
    await eventually("it has merged", () => exists(join(box.home, "code")) && read(join(box.home, "code"))),
    "0\n",
  );
  assert.equal(read(join(box.repo, "a.txt")), "a\n");
}, TMUX);

test("an agent that writes a commit message is no agent of the branch", async (box) => {
  await using _agents = new StandIn(box, `[commit.generation]\ncommand = "stand-in hello </dev/null"`);
  write(join(box.repo, "a.txt"), "a");
  await box.wt(["step", "commit"]);
  assert.match(box.git(["log", "-1", "--format=%s"]), /^ready in/);
  assert.deepEqual(await box.json(["agent", "list"]), []);
}, TMUX);

test("merge takes an attempt by the name that it was started with, but by no smaller part", async (box) => {
  await using _agents = new StandIn(box);
  await box.wt(["agent", "start", "search", "-n", "2", "-p", 'run echo "$PWD" >from']);
  await box.wt(["agent", "wait"]);
  await box.refuses(["merge", "--branch", "arch-2"], /no branch or worktree named arch-2/);
  await box.wt(["merge", "--branch", "search-2"]);
  assert.equal(read(join(box.repo, "from")), `${box.pathOf("feature/search-2")}\n`);
}, TMUX);
