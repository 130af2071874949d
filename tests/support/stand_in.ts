// An agent for the faults that a real one cannot be made to show. It obeys the lines that it is sent.
import { join } from "node:path";
import { eventually, exists, read, type Sandbox, write } from "./sandbox.ts";

const SCRIPT = String.raw`#!/bin/bash
tell() { printf '{"hook_event_name":"%s","session_id":"%s","cwd":"%s"}' "$1" $$ "$PWD" | wt config plugins claude hook; }
printf %s "$1" >"$HOME/$(basename "$PWD").prompt"
echo "ready in $PWD"
act() {
  tell UserPromptSubmit
  case $1 in
    work) until [ -e "$HOME/go" ]; do sleep 0.05; done ;;
    ask) tell PermissionRequest; return ;;
    exit*) echo goodbye; $1 ;;
    run*) eval "${"$"}{1#run }" ;;
  esac
  tell Stop
}
act "$1"
while IFS= read -r line; do
  printf '%s\n' "$line" >>"$HOME/heard"
  act "$line"
done
`;

export class StandIn {
  readonly socket: string;

  constructor(private readonly box: Sandbox, config = "") {
    write(join(box.bin, "stand-in"), SCRIPT, 0o755);
    write(
      box.userConfig,
      `agent.default = "stand-in"\n[agents.stand-in]\ncommand = "stand-in {{ prompt }}"\n${config}`,
    );
    box.env.WT_TMUX_SOCKET = this.socket = join(box.root, "agents.sock");
  }

  /** Starts one on a branch of exactly this name, and returns its worktree. */
  async start(branch: string, prompt: string) {
    if (!this.box.sha(branch)) this.box.git(["branch", branch]);
    const [{ path }] = await this.box.json(["agent", "start", branch, "-p", prompt]);
    return path as string;
  }

  /** Ends the turn of those that were told to `work`. */
  finish() {
    write(join(this.box.home, "go"), "");
  }

  get heard() {
    return exists(join(this.box.home, "heard")) ? read(join(this.box.home, "heard")) : "";
  }

  until(branch: string, expected: Record<string, unknown>) {
    return eventually(
      `${branch} is ${JSON.stringify(expected)}`,
      async () =>
        (await this.box.json(["agent", "list"])).find((agent: Record<string, unknown>) =>
          Object.entries({ branch, ...expected }).every(([key, value]) => agent[key] === value)
        ),
    );
  }

  async tmux(...args: string[]) {
    return (await this.box.run("tmux", ["-S", this.socket, ...args])).stdout.trim();
  }

  windows() {
    return this.tmux("list-windows", "-a", "-F", "#S:#W");
  }

  async [Symbol.asyncDispose]() {
    await this.tmux("kill-server");
  }
}
