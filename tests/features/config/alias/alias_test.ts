import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, test, write } from "../../../support/sandbox.ts";
import { destination } from "../../../support/scenes.ts";
import { Terminal } from "../../../support/terminal.ts";

test("an alias gets its words, stdin and stdout, and keeps its exit code", async (box) => {
  write(
    box.userConfig,
    `[aliases]\nsay = "printf '[%s]' {{ my_env | default('dev') }} {{ args }}"\nend = "cat; exit 7"`,
  );
  const said = await box.wt(["say", "a $(b)", "--my-env=x", "--other=1", "-y", "--dry-run", "--", "--my-env=z"]);
  assert.equal(said.stdout, "[x][a $(b)][--other=1][-y][--dry-run][--my-env=z]");
  assert.equal((await box.wt(["step", "say", "--var", "my-env=q", "--yes", "w"])).stdout, "[q][w]");
  const { code, stdout } = await box.tryWt(["end"], { input: "typed" });
  assert.deepEqual([code, stdout], [7, "typed"]);
});

test("a project alias passes the gate, and looking at it runs nothing", async (box) => {
  write(join(box.repo, ".config/wt.toml"), `[aliases]\nmark = "touch ran {{ args }}"`);
  await box.refuses(["mark"], /wt --yes mark/);
  assert.match((await box.wt(["step", "mark", "--dry-run"])).stdout, /needs approval.*touch ran/);
  assert.match((await box.wt(["config", "alias", "dry-run", "mark", "--", "a b"])).stdout, /touch ran 'a b'/);
  assert.match((await box.wt(["-y", "help", "mark"])).stdout, /mark \(project\)/);
  assert.ok(!exists(join(box.repo, "ran")));
  await box.wt(["step", "mark", "--yes"]);
  assert.ok(exists(join(box.repo, "ran")));
});

test("commands, aliases and extensions take their turns, and are listed and suggested", async (box) => {
  write(box.userConfig, `[aliases]\nlist = "echo mine"\ndoctor = "echo mine {{ args }}"\ndeploy = "echo alias"`);
  box.program("wt-deploy", "echo program");
  box.program("wt-extra", 'echo "$@"; exit 4');
  assert.doesNotMatch((await box.wt(["list"])).stdout, /mine/);
  assert.equal((await box.wt(["doctor", "--odd"])).stdout, "mine --odd\n");
  assert.equal((await box.wt(["deploy"])).stdout, "alias\n");
  const { code, stdout } = await box.tryWt(["extra", "-v", "--", "x"], { cwd: box.home });
  assert.deepEqual([code, stdout], [4, "-v -- x\n"]);
  assert.match((await box.wt(["--help"])).stdout, /Aliases:[^]*deploy[^]*Extensions:[^]*extra/);
  await box.refuses(["step", "delpoy"], /Did you mean deploy/, { code: 2 });
});

test("an alias can move the shell but not command it, and cannot call itself for ever", async (box) => {
  const path = box.worktree("topic");
  write(
    box.userConfig,
    `[aliases]\ngo = 'test -z "$WORKTRUNK_DIRECTIVE_EXEC_FILE" && wt switch topic'\nloop = "wt loop"`,
  );
  assert.equal(await destination(box, ["go"], { env: { WORKTRUNK_DIRECTIVE_EXEC_FILE: join(box.root, "x") } }), path);
  await box.refuses(["loop"], /call itself/, { env: { WT_ALIAS_DEPTH: "7" } });
});

test("in a terminal, a declined alias runs nothing, and an allowed one has the terminal and Ctrl-C", async (box) => {
  const script = "touch ran; test -t 0 && test -t 1 && echo is-$((1+1)) && read line";
  write(join(box.repo, ".config/wt.toml"), `[aliases]\nask = "${script}"`);
  const twice = "trap : INT; wt ask; echo first=$?; read line; wt ask; echo second=$?; read line";
  await using terminal = await Terminal.start(box, ["sh", "-c", twice]);
  await terminal.waitFor("[y/N]");
  await terminal.enter("n");
  await terminal.waitFor("first=1");
  assert.ok(!exists(join(box.repo, "ran")));
  await terminal.press("Enter");
  await terminal.waitFor(/first=1[^]*\[y\/N\]/);
  await terminal.enter("y");
  await terminal.waitFor("is-2");
  await terminal.press("C-c");
  await terminal.waitFor("second=130");
}, { needs: ["tmux"] });

test("an alias that handles Ctrl-C carries on", async (box) => {
  write(box.userConfig, `[aliases]\nrepl = 'trap "echo handled" INT; kill -INT $PPID $$; echo done'`);
  assert.equal((await box.wt(["repl"])).stdout, "handled\ndone\n");
});
