// A real agent on one branch, as its user deals with it: through `wt agent`, and by keys in its window.
import assert from "node:assert/strict";
import type { ModelService } from "./model_service.ts";
import { type AgentName, setUpAgent, tmux } from "./real_agents.ts";
import { eventually, type Sandbox } from "./sandbox.ts";

export class AgentDriver {
  constructor(readonly box: Sandbox, readonly name: AgentName, readonly branch = "test/task") {}

  static async installed(box: Sandbox, name: AgentName, model: ModelService, trusted = [box.root, box.repo]) {
    setUpAgent(box, name, model, trusted);
    await box.wt(["config", "plugins", name, "install", "--yes"]);
    return new AgentDriver(box, name);
  }

  async start(prompt: string) {
    const args = ["agent", "start", this.branch, "--with", this.name, "--prompt-file", "-"];
    assert.doesNotMatch((await this.box.wt(args, { input: prompt })).stderr, /no plugin/);
  }

  async listed() {
    const all = await this.box.json(["agent", "list"]);
    const agents = all.filter(({ branch }: { branch: string }) => branch === this.branch);
    assert.equal(agents.length, 1);
    return agents[0];
  }

  async screen() {
    return (await this.box.tryWt(["agent", "read", this.branch])).stdout;
  }

  async until(what: string, probe: () => unknown) {
    await eventually(what, probe).catch(async (error) => {
      throw new Error(`${error.message}\n${JSON.stringify(await this.listed())}\n${await this.screen()}`);
    });
  }

  shows(text: RegExp) {
    return this.until(`the screen shows ${text}`, async () => text.test(await this.screen()));
  }

  becomes(wanted: "working" | "waiting" | "asking" | "done") {
    return this.until(`it is ${wanted}`, async () => {
      const { state, question } = await this.listed();
      return (question ? "asking" : state) === wanted;
    });
  }

  async press(...keys: string[]) {
    await tmux(this.box, "send-keys", "-t", (await this.listed()).pane, ...keys);
  }

  /** Presses until the question is gone, because a program ignores keys just after it has drawn one. */
  async answer(question: RegExp, ...keys: string[]) {
    await this.shows(question);
    await this.until(`${question} is answered`, async () => {
      await this.press(...keys);
      await new Promise((resume) => setTimeout(resume, 400));
      const screen = await tmux(this.box, "capture-pane", "-p", "-t", (await this.listed()).pane);
      return !question.test(screen.stdout.trim().split("\n").slice(-16).join("\n"));
    });
  }

  async trustFolder(question: RegExp) {
    // Claude Code's first choice is "No".
    if (this.name === "claude") await this.answer(/❯ No/, "Down");
    await this.answer(question, "Enter");
  }

  async trustHooks() {
    if (this.name !== "codex") return;
    await this.shows(/Hooks need review/);
    await this.becomes("asking");
    await this.answer(/Hooks need review/, "2", "Enter");
  }
}
