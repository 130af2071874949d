import assert from "node:assert/strict";
import { join } from "node:path";
import { AgentDriver } from "../../support/agent_driver.ts";
import { agentTest } from "../../support/real_agents.ts";
import { finishReview } from "../../support/review.ts";
import { button, closeBrowser, openReview, rows } from "../../support/review_page.ts";
import { eventually, exists, findProgram, test } from "../../support/sandbox.ts";
import { StandIn } from "../../support/stand_in.ts";

Deno.test.afterAll(closeBrowser);

test("a review that cannot be sent is printed and kept, and can be sent later", async (box) => {
  await using agents = new StandIn(box);
  box.worktree("topic", { "a.txt": "one\n" });
  const { receipt, code, stdout, stderr } = await finishReview(box, ["topic", "--send"], [
    { file: "a.txt", line: 1, text: "Why\x1b[201~\x03?" },
  ]);
  assert.deepEqual([code, receipt.delivery.sent], [4, false]);
  assert.match(stdout, /Why/);
  assert.match(stderr, /saved, but was not sent\. No agent runs[^]*wt agent start topic[^]*--show \S+ --send/);

  const again = ["review", "--show", receipt.id, "--send", "--format=json"];
  async function assertNotSent(cause: RegExp, env = {}) {
    const { code, stdout } = await box.tryWt(again, { env });
    const { comments, delivery } = JSON.parse(stdout);
    assert.deepEqual([code, comments.length, delivery.sent, agents.heard], [4, 1, false, ""]);
    assert.match(`${delivery.error} ${delivery.hint}`, cause);
  }
  await agents.start("topic", "exit 1");
  await agents.until("topic", { state: "done" });
  await assertNotSent(/has ended.*wt agent start topic/);

  await agents.start("topic", "hello");
  await agents.until("topic", { state: "waiting" });
  const withoutTmux = join(box.root, "few");
  Deno.mkdirSync(withoutTmux);
  for (const name of ["git", "sh", "deno", "dirname", "readlink"]) {
    Deno.symlinkSync(findProgram(name) ?? name, join(withoutTmux, name));
  }
  await assertNotSent(/tmux.*terminal/, { PATH: withoutTmux });

  // Another attempt at the task, whose name contains the first one's.
  box.git(["branch", "-m", "topic", "topic-2"]);
  await assertNotSent(/topic/);
  box.git(["branch", "-m", "topic-2", "topic"]);

  const approval = await finishReview(box, ["topic", "--send"], []);
  assert.deepEqual([approval.code, approval.receipt.delivery], [0, { sent: false }]);
  assert.equal(JSON.parse((await box.wt(again)).stdout).delivery.sent, true);
  await eventually("all of it arrives, and nothing else", () => agents.heard === stdout);
}, { needs: ["tmux"] });

agentTest("claude", "gets the comments on its work, and the second round shows its answer", async (box, model) => {
  const agent = await AgentDriver.installed(box, "claude", model);
  const path = box.pathOf(agent.branch);
  async function commits(script: string, subject: string, ask: () => Promise<unknown>) {
    model.willReply({ tool: { name: "Bash", input: { command: `${script}; git add -A; git commit -qm ${subject}` } } });
    await ask();
    await agent.becomes("asking");
    await agent.answer(/1\. Yes/, "Enter");
    await agent.until("it commits", () => box.git(["log", "-1", "--format=%s"], path) === subject);
    await agent.becomes("waiting");
  }
  await commits("echo 'wait = 1' >retry.py; echo 'Retries calls' >notes.md", "First", () => agent.start("Add retries"));

  const comment = "Wait longer.\n!touch ran\n/exit\n$(touch ran) <b>`now`</b>";
  await commits("echo 'wait = 5' >retry.py", "Second", async () => {
    await using first = await openReview(box, [agent.branch, "--send"]);
    const { page } = first;
    await page.getByText("Goes to claude").waitFor();
    await page.locator(".row", { hasText: "wait = 1" }).getByRole("button").click();
    await page.keyboard.insertText(comment);
    await page.getByLabel("Summary").fill("See @notes.md");
    await button(page, "Request changes").click();
    await page.getByText("Your review with 1 comment was sent to claude").waitFor();
    const { code, stdout } = await first.result;
    assert.deepEqual([code, stdout.includes(comment)], [3, true]);
    const message = stdout.replace("@", "\\@");
    await agent.until("the review arrives", () => model.turns.at(-1)?.some((text) => text.includes(message)));
    assert.doesNotMatch(String(model.turns.at(-1)), /Retries calls/, "the file is not attached");
  });
  assert.ok(!exists(join(path, "ran")));

  await using second = await openReview(box, [agent.branch, "--send"]);
  const { page } = second;
  assert.ok((await page.getByRole("note").innerText()).includes(comment));
  assert.deepEqual([await rows(page, "deleted"), await rows(page, "added")], [["wait = 1"], ["wait = 5"]]);
  await button(page, "Approve").click();
  await page.getByText("the agent was left alone").waitFor();
  assert.equal((await second.result).code, 0);
}, ["chromium"]);
