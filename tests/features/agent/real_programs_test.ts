// Each real program, through `wt agent`, with the plugin that wt installs.
import assert from "node:assert/strict";
import { join } from "node:path";
import { AgentDriver } from "../../support/agent_driver.ts";
import { AGENT_NAMES, agentTest } from "../../support/real_agents.ts";
import { exists, write } from "../../support/sandbox.ts";

/** A call that needs the user's permission, and then lasts until the file `go` appears. */
const SCRIPT = "touch begun; until test -e go; do sleep 0.1; done";
const RISKY = {
  claude: { name: "Bash", input: { command: SCRIPT } },
  codex: { name: "exec_command", input: { cmd: SCRIPT, sandbox_permissions: "require_escalated", justification: "?" } },
  gemini: { name: "run_shell_command", input: { command: SCRIPT } },
  opencode: { name: "bash", input: { command: SCRIPT, description: "Wait" } },
  pi: { name: "bash", input: { command: SCRIPT } },
};

const SUBCOMMAND = { claude: "doctor", codex: "login", gemini: "mcp", opencode: "models", pi: "list" };
const LONG_PROMPT = Array.from({ length: 6000 }, (_, n) => `Step ${n}: of a long plan, with 'quotes' and an é in it`)
  .join("\n");
/** The others do not ask. */
const TRUST = {
  claude: /Trust this repository/,
  codex: /Trust this folder|Do you trust/,
  gemini: /Do you trust the files/,
  opencode: undefined,
  pi: undefined,
};

for (const name of AGENT_NAMES) {
  agentTest(name, "works, waits, takes a message, asks, is interrupted and stops", async (box, model) => {
    const agent = await AgentDriver.installed(box, name, model);
    const [prompt, message] = ["--help me\n\n  with 'this' and $THAT", "-x one\n\ntwo `lines`"];
    const finishFirst = model.willHold();
    await agent.start(prompt);
    await agent.trustHooks();
    await agent.until("the prompt arrives", () => model.heard(prompt));
    await agent.becomes("working");
    finishFirst();
    const [waited] = await box.json(["agent", "wait", agent.branch, "--timeout=30"]);
    assert.deepEqual([waited.program, waited.state, waited.question], [name, "waiting", false]);

    model.willReply({ tool: RISKY[name] });
    await box.wt(["agent", "send", agent.branch, "-"], { input: message });
    await agent.until("the message arrives", () => model.turns.at(-1)?.some((text) => text.includes(message)));
    const begun = join(box.pathOf(agent.branch), "begun");
    // pi asks for no permission.
    if (name !== "pi") {
      await agent.becomes("asking");
      await box.refuses(["agent", "send", agent.branch, "yes"], /asking a question/);
      assert.ok(!exists(begun));
      await agent.answer(/1\. Yes|Allow once/, "Enter");
    }
    await agent.until("the command runs", () => exists(begun));
    await agent.becomes("working");
    write(join(box.pathOf(agent.branch), "go"), "");
    await agent.becomes("waiting");

    model.willHold();
    await box.wt(["agent", "send", agent.branch, "slowly"]);
    await agent.until("the last message arrives", () => model.heard("slowly"));
    await agent.becomes("working");
    await agent.press("Escape");
    if (name === "opencode") await agent.shows(/again to interrupt/).then(() => agent.press("Escape"));
    await agent.becomes("waiting");

    await box.wt(["agent", "stop", agent.branch]);
    await agent.becomes("done");
  });

  agentTest(name, "leaves the question of trust to the user, and gets any prompt unchanged", async (box, model) => {
    const agent = await AgentDriver.installed(box, name, model, []);
    await agent.start(SUBCOMMAND[name]);
    if (TRUST[name]) {
      const [{ question }] = await box.json(["agent", "wait", agent.branch, "--timeout=30"]);
      await box.refuses(["agent", "send", agent.branch, "yes"], /asking a question/);
      assert.deepEqual([question, model.turns], [true, []]);
      await agent.trustFolder(TRUST[name]);
    }
    await agent.trustHooks();
    await agent.until("the word arrives", () => model.heard(SUBCOMMAND[name]));
    await box.wt(["agent", "stop", agent.branch]);
    await agent.start(LONG_PROMPT);
    // OpenCode adds a space to a long paste.
    await agent.until(
      "the long prompt arrives",
      () => model.heard(name === "opencode" ? `${LONG_PROMPT} ` : LONG_PROMPT),
    );
    await agent.becomes("waiting");
    await box.wt(["agent", "send", agent.branch, "more\\"]);
    await agent.until("a message arrives", () => model.turns.at(-1)?.some((text) => text.trim() === "more\\"));
  });
}
