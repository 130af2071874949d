// What the plugins do beyond telling the state, with the real programs.
import assert from "node:assert/strict";
import { join } from "node:path";
import { AgentDriver } from "../../../support/agent_driver.ts";
import { GH, gitHub } from "../../../support/github.ts";
import { agentTest } from "../../../support/real_agents.ts";
import { exists, PROJECT, read, type Sandbox, write } from "../../../support/sandbox.ts";

async function claude(box: Sandbox, ...args: string[]) {
  const result = await box.run(join(box.bin, "claude"), args);
  assert.equal(result.code, 0, result.stdout + result.stderr);
  return result.stdout;
}

agentTest("claude", "accepts the plugin, and gets its worktrees from wt", async (box, model) => {
  await AgentDriver.installed(box, "claude", model);
  for (const path of [PROJECT, join(PROJECT, "plugin")]) await claude(box, "plugin", "validate", "--strict", path);
  const output = await claude(box, "--worktree", "topic", "-p", "hi", "--output-format=stream-json", "--verbose");
  const { cwd, skills } = output.trim().split("\n").map((line) => JSON.parse(line)).find(({ skills }) => skills);
  assert.equal(cwd, box.pathOf("topic"));
  assert.ok(skills.includes("wt:parallel-work"), skills);

  const origin = box.origin();
  const request = box.commit(box.worktree("draft"), { "fix.txt": "fixed" });
  box.git(["push", "-q", origin, `${request}:refs/heads/fix`, `${request}:refs/pull/7/head`]);
  box.git(["remote", "set-url", "origin", "git@github.example:team/app.git"]);
  box.git(["config", `url.${origin}.insteadOf`, "git@github.example:team/app.git"]);
  gitHub(box, { "team/app": { pulls: [{ number: 7, headRefName: "fix" }] } });
  await claude(box, "--worktree", "#7", "-p", "hi");
  assert.equal(read(join(box.pathOf("fix"), "fix.txt")), "fixed");
}, GH.needs);

agentTest("claude", "has its subagents' worktrees cleared away, unless they hold work", async (box, model) => {
  const agent = await AgentDriver.installed(box, "claude", model);
  const input = { description: "Look", prompt: "Look", subagent_type: "general-purpose", isolation: "worktree" };
  // Git fails while a worktree is half made.
  const theirs = () =>
    box.tryGit(["worktree", "list", "--porcelain"]).stdout.match(/(?<=^worktree ).*agent-.*/gm) ?? [];
  model.willReply(...Array(3).fill({ tool: { name: "Agent", input } }));
  const finishers = Array.from({ length: 4 }, () => model.willHold());
  await agent.start("Delegate this");
  await agent.until("three worktrees are in use", () => theirs().length === 3 && model.turns.length >= 7);
  const [changed, committed, untouched] = theirs();
  write(join(changed, "work.txt"), "unsaved");
  box.commit(committed, { "work.txt": "saved" });
  assert.equal((await agent.listed()).state, "working");
  for (const finish of finishers) finish();
  await agent.until("the untouched one is gone", () => !exists(untouched));
  await agent.becomes("waiting");
  assert.deepEqual(theirs(), [changed, committed]);
});
