import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, type Sandbox, test, write } from "../support/sandbox.ts";
import { Terminal } from "../support/terminal.ts";

const load = (shell: string) => `eval "$(wt config shell init ${shell})"`;

function slowHook(box: Sandbox) {
  write(box.userConfig, 'pre-start = "touch ~/started; sleep 600"');
  return () => eventually("the hook starts", () => exists(join(box.home, "started")));
}

for (const [shell, setUp] of [["bash", ":"], ["bash", load("bash")], ["zsh", load("zsh")]]) {
  test(`${shell}: Ctrl-C stops a script that calls the ${setUp === ":" ? "program" : "function"}`, async (box) => {
    const started = slowHook(box);
    const { pid, result } = box.start(shell, ["-c", `${setUp}; wt switch -c topic; touch ~/went-on`]);
    await started();
    Deno.kill(-pid, "SIGINT");
    assert.equal((await result).code, 130);
    assert.ok(!exists(join(box.home, "went-on")));
  }, { needs: [shell] });
}

for (const shell of ["bash", "zsh"]) {
  test(`${shell}: an exit code of 130 without Ctrl-C stops no script`, async (box) => {
    box.program("wt-cancel", "exit 130");
    const script = `command wt cancel; echo $?; ${load(shell)}; wt cancel; echo $?`;
    assert.equal((await box.run(shell, ["-c", script])).stdout, "130\n130\n");
  }, { needs: [shell] });

  test(`${shell}: after Ctrl-C in a hook, the shell is in the new worktree`, async (box) => {
    const started = slowHook(box);
    write(join(box.home, `.${shell}rc`), `${load(shell)}; PS1='ready> '\n`);
    await using terminal = await Terminal.start(box, [shell, "-i"]);
    await terminal.waitFor("ready>");
    await terminal.enter("wt switch -c topic");
    await started();
    await terminal.press("C-c");
    await terminal.waitFor(/Interrupted[^]*ready>/);
    await terminal.enter("touch here");
    await eventually("the shell has moved", () => exists(join(box.pathOf("topic"), "here")));
  }, { needs: [shell, "tmux"] });
}
