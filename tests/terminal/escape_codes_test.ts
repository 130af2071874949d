import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT_FILE } from "../support/hooks.ts";
import { eventually, exists, quote, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { Terminal } from "../support/terminal.ts";

/** A title, a cleared screen and an 8-bit control. */
const CODES = "\x1b]0;title\x07\x1b[2J\u009b";
const HIDDEN = "\x1b[8m";
const BRANCH = "topic\u009b";
const RAW = /\x1b\]0;|\x07|\x1b\[2J|\u009b/;

function hostile(box: Sandbox) {
  const text = CODES + HIDDEN;
  const inToml = JSON.stringify(`echo ${text}`);
  box.commit(box.repo, { [PROJECT_FILE]: `aliases.${inToml} = ${inToml}\nlist.url = ${inToml}\n${inToml} = 1\n` });
  const path = join(box.root, `folder${text}`);
  box.git(["worktree", "add", "-q", "-b", BRANCH, path]);
  box.commit(path, { [`file${text}`]: `${CODES}\n` }, `Subject ${text}`);
  box.git(["config", "worktrunk.state.main.vars.note", text]);
  return path;
}

/** Every byte that a script's commands send to a terminal. */
async function received(box: Sandbox, script: string, env: Record<string, string> = {}) {
  const log = join(box.root, "received");
  await using terminal = await Terminal.start(box, ["sh", "-c", `read go\n${script}\necho THE END; read go`], { env });
  await terminal.record(log);
  await terminal.press("Enter");
  await eventually("the script ends", () => exists(log) && read(log).includes("THE END"));
  return read(log);
}

for (const TERM of ["xterm", "dumb"]) {
  test(`no command lets foreign escape codes through to a terminal called ${TERM}`, async (box) => {
    const path = hostile(box);
    write(join(box.repo, ".git/hooks/pre-commit"), "#!/bin/sh\ngit log -1 --format=%s\n", 0o755);
    write(join(path, "new"), "");
    const commands = [
      `switch ${BRANCH}`,
      `switch ${BRANCH} --format=json`,
      "list",
      "list --format=json",
      "list statusline",
      "--help",
      "config show",
      "config alias show",
      "config approvals list",
      "config state get",
      "config state vars get note",
      "config state vars list",
      "step eval '{{ vars.note }}'",
      "step for-each --jobs 2 -- pwd",
      "conflicts",
      `-C ${quote(path)} step commit --show-prompt`,
      `-C ${quote(path)} step commit`,
      `merge -v --branch ${BRANCH}`,
      "undo --list",
      "undo --yes",
    ];
    const script = commands.map((command) => `TERM=${TERM} wt ${command} || echo FAILED`).join("\n");
    const output = await received(box, script);
    assert.doesNotMatch(output, /FAILED/);
    assert.doesNotMatch(output, RAW);
    assert.ok(!output.includes(HIDDEN));
    assert.ok(output.includes("folder\\u{1b}]0;title\\u{7}"));
    assert.ok(output.includes('"branch": "topic\\u009b"'));
    if (TERM === "xterm") assert.ok(output.includes("\x1b[1mProject config"));
  }, { needs: ["tmux"] });
}

test("a diff keeps its colours and its pager, and loses a file's other codes", async (box) => {
  hostile(box);
  const output = await received(
    box,
    [
      `git config core.pager 'sed s/^/core:/'; wt step diff --branch ${BRANCH}`,
      `git config pager.diff 'sed s/^/own:/'; wt compare ${BRANCH}`,
      `git config pager.diff false; wt compare ${BRANCH}`,
    ].join("\n"),
  );
  assert.doesNotMatch(output, RAW);
  const added = [...output.matchAll(/^(\w*:?)\x1b\[32m\+.*\\u\{1b\}\]0;title/gm)];
  assert.deepEqual(added.map(([, pager]) => pager), ["core:", "own:", ""]);
}, { needs: ["tmux"] });

test("a pipe gets paths, values and diffs exactly", async (box) => {
  const path = hostile(box);
  assert.equal((await box.wt(["switch", BRANCH])).stdout, `${path}\n`);
  assert.equal((await box.json(["switch", BRANCH])).path, path);
  assert.equal((await box.wt(["config", "state", "vars", "get", "note"])).stdout, `${CODES}${HIDDEN}\n`);
  assert.ok((await box.wt(["step", "diff", "--branch", BRANCH])).stdout.includes(`+${CODES}\n`));
});
