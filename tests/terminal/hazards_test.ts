import assert from "node:assert/strict";
import { join } from "node:path";
import { Stream } from "../../lib/terminal/stream.ts";
import { wtOnTerminal } from "../support/hooks.ts";
import { exists, findProgram, read, test, write } from "../support/sandbox.ts";
import { tip } from "../support/scenes.ts";
import { Terminal } from "../support/terminal.ts";

test("every command that prints an answer ends quietly on a closed pipe", async (box) => {
  write(box.userConfig, 'pre-start = "true"\n');
  const commands = [
    "--help",
    "config show",
    "config shell init bash",
    "hook show",
    "list statusline",
    "step eval '{{ branch }}'",
    "step for-each --format=json -- true",
    "switch -c feature --format=json",
  ];
  await Promise.all(commands.map(async (command) => {
    const { stderr } = await box.run("sh", ["-c", `{ wt ${command}; echo "code $?" >&2; } | true`]);
    assert.match(stderr, /code 0\n$/, command);
    assert.doesNotMatch(stderr, /error|pipe|\.ts:\d/i, command);
  }));
});

test("a merge whose messages nobody reads runs to its end", async (box) => {
  const cwd = box.worktree("feature", { "a.txt": "a\n" });
  write(join(cwd, "b.txt"), "b\n");
  box.commit(box.repo, { "c.txt": "c\n" });
  await box.run("sh", ["-c", "{ wt merge 2>&1; echo $? >~/code; } | true"], { cwd });
  assert.equal(read(join(box.home, "code")), "0\n");
  assert.ok(exists(join(box.repo, "b.txt")) && !exists(cwd) && !tip(box, "feature"));
});

test("escape codes in a subject, a file name or a lock's reason never reach the terminal", async (box) => {
  const code = "\x1b]0;title\x07";
  const cwd = box.worktree("feature");
  box.commit(cwd, { "a.txt": "a\n" }, `Subject ${code}`);
  write(join(box.worktree("dirty"), `file${code}`), "");
  box.git(["worktree", "lock", "--reason", `reason${code}`, cwd]);
  const results = [await box.tryWt(["remove", "feature", "dirty"]), await box.wt(["merge"], { cwd })];
  for (const { stdout, stderr } of results) assert.ok(!(stdout + stderr).includes("\x1b"), stdout + stderr);
});

test("zsh completes when compinit comes before the init line", async (box) => {
  const path = box.worktree("feature");
  write(
    join(box.home, ".zshrc"),
    `autoload -Uz compinit; compinit -u -D\neval "$(wt config shell init zsh)"\nPS1='ready %/> '\n`,
  );
  await using terminal = await Terminal.start(box, ["zsh", "-d", "-i"]);
  await terminal.waitFor("ready");
  await terminal.type("wt switch fea");
  await terminal.press("Tab");
  await terminal.waitFor("wt switch feature");
  await terminal.press("Enter");
  await terminal.waitFor(`ready ${path}>`);
}, { needs: ["zsh", "tmux"] });

test("fish finds the function although config.fish sets PATH and conf.d held an old one", async (box) => {
  const path = box.worktree("feature");
  write(join(box.home, ".config/fish/conf.d/wt.fish"), "function wt\n    echo old\nend\n");
  write(join(box.home, ".config/fish/config.fish"), `set -gx PATH '${box.bin}' $PATH\n`);
  await box.wt(["config", "shell", "install", "fish", "--yes"]);
  const env = { PATH: box.env.PATH.replace(`${box.bin}:`, "") };
  assert.equal((await box.run("fish", ["-c", "wt switch feature; pwd"], { env })).stdout, `${path}\n`);
}, { needs: ["fish"] });

test("a warning waits until the picker has left the screen", async (box) => {
  box.worktree("feature");
  box.git(["config", "worktrunk.default-branch", "former"]);
  await using terminal = await wtOnTerminal(box, ["switch"]);
  assert.doesNotMatch(await terminal.waitFor("2/2"), /former/);
  await terminal.press("Escape");
  assert.match(await terminal.waitFor("exited with 0"), /former/);
}, { needs: ["tmux"] });

Deno.test("a stream writes every byte, however few are taken at a time", () => {
  const taken: number[] = [];
  const writeSync = (bytes: Uint8Array) => (taken.push(bytes[0]), 1);
  new Stream({ writeSync, isTerminal: () => true }, {}).write("é世 frame");
  assert.equal(new TextDecoder().decode(Uint8Array.from(taken)), "é世 frame");
});

test("without the function, the user's shell is the one that runs wt, not the login shell", async (box) => {
  // The doctor starts every shell that it finds.
  for (const name of ["bash", "sh", "env", "git", "ps"]) {
    Deno.symlinkSync(findProgram(name) ?? name, join(box.bin, name));
  }
  const env = { PATH: box.bin, SHELL: "/bin/zsh" };
  const { stdout } = await box.run(join(box.bin, "bash"), ["-c", "wt doctor --format=json; true"], { env });
  assert.equal(JSON.parse(stdout).shell, "bash");
});
