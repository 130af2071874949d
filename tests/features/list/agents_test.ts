import assert from "node:assert/strict";
import { noteEvent } from "../../../lib/agents/events.ts";
import { test, write } from "../../support/sandbox.ts";

test("the list shows agents beside the user's own marker", async (box) => {
  const cwd = box.worktree("topic");
  const note = (session, signal) => noteEvent({ program: "claude", session, cwd, signal }, box.env);
  await note("one", "prompted");
  await box.wt(["config", "state", "marker", "set", "mine"], { cwd });
  assert.match((await box.wt(["list"])).stdout, /topic +_ 🤖 mine +working/);
  await note("two", "question");
  assert.match((await box.wt(["list"])).stdout, /topic +_ 🤖💬 mine +asking \+1/);
  assert.match((await box.wt(["list", "statusline"], { cwd })).stdout, /🤖💬 mine/);
  const [main, topic] = await box.json(["list"]);
  assert.deepEqual([main.agents, topic.marker], [undefined, "mine"]);
  assert.deepEqual(topic.agents.map(({ state }) => state), ["working", "waiting"]);
  await note("one", "ended");
  await note("two", "ended");
  assert.match((await box.wt(["list"])).stdout, /topic +_ mine +done/);
  write(box.userConfig, "list.json-schema = 2\n");
  assert.deepEqual((await box.json(["list"])).items[1].agents.map(({ state }) => state), ["done", "done"]);
});

test("a path that only repeats the branch gives way to the message", async (box) => {
  const message = "Explain at some length what was done";
  box.commit(box.worktree("feature/a-rather-long-name"), { "a.txt": "a\n" }, message);
  const list = async (COLUMNS) => (await box.wt(["list"], { env: { COLUMNS } })).stdout;
  assert((await list("120")).includes(message));
  assert.doesNotMatch(await list("120"), /Path/);
  assert.match(await list("200"), /Path/);
  box.git(["worktree", "add", "-q", "-b", "astray", `${box.root}/elsewhere`]);
  assert.match(await list("120"), /\.\.\/elsewhere/);
});
