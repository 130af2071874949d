import assert from "node:assert/strict";
import { openRepository } from "../../mod.ts";
import { awaiting, eventuallyNoted, noted, PROJECT_FILE, wtOnTerminal } from "../support/hooks.ts";
import { eventually, exists, read, test, write } from "../support/sandbox.ts";
import { tip } from "../support/scenes.ts";

const BLOCKING = ["pre-switch", "post-create", "pre-start", "pre-commit", "pre-merge", "pre-remove", "post-merge"];
const BACKGROUND = ["post-start", "post-switch", "post-commit", "post-remove"];

test("every hook runs in its turn and its folder, whatever git and the shell function pass down", async (box) => {
  const leaks = "$GIT_DIR$WORKTRUNK_DIRECTIVE_EXEC_FILE";
  const hook = (file: string) => (type: string) =>
    `${type} = 'echo "{{ hook_type }} $PWD {{ branch }} {{ target }}${leaks}" >>~/${file}'`;
  write(box.userConfig, [...BLOCKING.map(hook("notes")), ...BACKGROUND.map(hook("later"))].join("\n"));
  box.commit(box.repo, { "sub/file": "" });
  const [repo, path] = [box.repo, box.pathOf("a")];
  const env = {
    GIT_DIR: `${repo}/.git`,
    WORKTRUNK_DIRECTIVE_CD_FILE: `${box.root}/cd`,
    WORKTRUNK_DIRECTIVE_EXEC_FILE: `${box.root}/exec`,
  };
  await box.wt(["switch", "-c", "a"], { env });
  assert.deepEqual((await eventuallyNoted(box, 2, "later")).sort(), [
    `post-start ${path} a a`,
    `post-switch ${path} a a`,
  ]);
  write(`${path}/new`, "");
  await box.wt(["merge"], { cwd: `${path}/sub` });
  assert.deepEqual(noted(box), [
    `pre-switch ${repo} a a`,
    `post-create ${path} a a`,
    `pre-start ${path} a a`,
    `pre-commit ${path} a main`,
    `pre-merge ${path} a main`,
    `pre-remove ${path} a main`,
    `post-merge ${repo} a main`,
  ]);
  assert.deepEqual((await eventuallyNoted(box, 4, "later")).slice(2).sort(), [
    `post-commit ${repo} a main`,
    `post-remove ${repo} a main`,
  ]);
});

test("tables keep their order, steps run at once, and later commands see earlier vars", async (box) => {
  write(
    box.userConfig,
    `post-merge = ['true', 'echo {{ vars.port }} >>~/notes']
[post-create]
z = 'echo z >>~/notes; cat >~/input; echo spoken'
10 = 'echo 10 >>~/notes; (${awaiting("never")}) &'
2 = '''echo "é'" \\
  2 >>~/notes'''
[[pre-start]]
one = 'touch ~/one; ${awaiting("two")}; echo first'
two = 'touch ~/two; ${awaiting("one")}; printf second >&2; git config worktrunk.state.a.vars.port 7'
[[pre-start]]
next = 'echo user {{ vars.port }} >>~/notes'`,
  );
  box.commit(box.repo, { [PROJECT_FILE]: `pre-start = 'echo project {{ vars.port }} >>~/notes'` });
  const { stdout, stderr } = await box.wt(["switch", "-c", "a", "--yes", "--format=json"]);
  assert.equal(JSON.parse(stdout).action, "created");
  for (const line of [/^spoken$/m, /^one │ first$/m, /^two │ second$/m]) assert.match(stderr, line);
  const { branch, base, hook_type, hook_name, cwd } = JSON.parse(read(`${box.home}/input`));
  assert.deepEqual([branch, base, hook_type, hook_name, cwd], ["a", "main", "post-create", "z", box.pathOf("a")]);
  box.commit(box.pathOf("a"), { new: "" });
  await box.wt(["merge", "--branch", "a"]);
  assert.deepEqual(noted(box), ["z", "10", "é' 2", "user 7", "project 7", "7"]);
});

test("a failure stops a switch or only warns, by the hook's type", async (box) => {
  write(box.userConfig, `pre-switch = 'exit 4'`);
  await box.refuses(["switch", "-c", "a"], /pre-switch user failed/, { code: 4 });
  assert.equal(tip(box, "a"), undefined);
  write(box.userConfig, `post-create = 'exit 5'\npre-start = ['kill -KILL $$', 'echo next >>~/notes']`);
  await box.refuses(["switch", "-c", "a", "-x", "echo x >>~/notes"], /code 5[^]*pre-start user failed/, { code: 137 });
  assert.ok(exists(box.pathOf("a")));
  assert.deepEqual(noted(box), []);
  await box.wt(["switch", "-c", "b", "--no-verify"]);
});

test("a failing pre-merge leaves the target alone, unless hooks are off", async (box) => {
  write(box.userConfig, `pre-merge = 'exit 7'\npost-merge = 'exit 8'`);
  const [before, cwd] = [tip(box, "main"), box.worktree("a", { one: "" })];
  await box.refuses(["merge"], /pre-merge user failed/, { cwd, code: 7 });
  assert.equal(tip(box, "main"), before);
  await box.wt(["merge", "--no-remove", "--no-hooks"], { cwd });
  box.commit(cwd, { two: "" });
  await box.wt(["merge", "--no-remove", "--config-set", "merge.verify = false"], { cwd });
  write(box.userConfig, `post-merge = 'exit 8'`);
  const landed = box.commit(cwd, { three: "" });
  assert.match((await box.wt(["merge"], { cwd })).stderr, /post-merge user failed/);
  assert.equal(tip(box, "main"), landed);
});

test("what pre-remove writes or commits is not lost", async (box) => {
  const [a, b, c] = [box.worktree("a"), box.worktree("b"), box.worktree("c")];
  write(
    box.userConfig,
    `pre-remove = 'touch work; case {{ branch }} in b) git add work; git commit -qm Late;; c) rm work; exit 6;; esac'`,
  );
  await box.refuses(["remove", "a", "b"], /work/);
  assert.deepEqual([exists(`${a}/work`), exists(b), box.git(["log", "-1", "--format=%s", "b"])], [true, false, "Late"]);
  await box.refuses(["remove", "c"], /pre-remove user failed/, { code: 6 });
  const tip = box.commit(c, { landed: "" });
  await box.refuses(["merge"], /pre-remove user failed[^]*merge has landed/, { code: 6, cwd: c });
  assert.deepEqual([exists(c), box.sha("main")], [true, tip]);
  await box.wt(["remove", "c", "--no-hooks"]);
});

const WAITS = `post-create = 'echo began >>~/notes; ${awaiting("never")}'\npre-start = 'echo next >>~/notes'`;

test("Ctrl-C stops everything", async (box) => {
  write(box.userConfig, WAITS);
  await using terminal = await wtOnTerminal(box, ["switch", "-c", "a"]);
  await eventuallyNoted(box, 1);
  await terminal.press("C-c");
  await terminal.waitFor("wt exited with 130");
  assert.deepEqual(noted(box), ["began"]);
}, { needs: ["tmux"] });

test("SIGTERM reaches a hook once, and a second signal kills it", async (box) => {
  write(box.userConfig, WAITS);
  const polite = box.start("wt", ["switch", "-c", "a"]);
  await eventuallyNoted(box, 1);
  Deno.kill(polite.pid, "SIGTERM");
  assert.equal((await polite.result).code, 143);
  write(box.userConfig, `pre-start = 'trap "echo term >>~/notes" TERM; echo $$ >>~/notes; ${awaiting("never")}'`);
  const stubborn = box.start("wt", ["switch", "-c", "b"]);
  const [, pid] = await eventuallyNoted(box, 2);
  Deno.kill(stubborn.pid, "SIGTERM");
  await eventuallyNoted(box, 3);
  Deno.kill(stubborn.pid, "SIGTERM");
  assert.equal((await stubborn.result).code, 143);
  assert.deepEqual(noted(box), ["began", pid, "term"]);
  await eventually("the hook ends", () => !exists(`/proc/${pid}/cwd/.git`));
}, { needs: ["/proc/self"] });

test("a hook that handles Ctrl-C and succeeds stops everything, even before wt hears the signal", async (box) => {
  write(box.userConfig, `post-create = 'trap "exit 0" INT; kill -INT $PPID $$'\npre-start = 'touch ~/next'`);
  await box.refuses(["switch", "-c", "a"], /Interrupted/, { code: 130 });
  assert.ok(!exists(`${box.home}/next`));
});

test("the library's signal ends a running hook", async (box) => {
  write(box.userConfig, WAITS);
  const stop = new AbortController();
  const repository = await openRepository({ directory: box.repo, env: box.env, signal: stop.signal });
  const stopped = assert.rejects(repository.switch("a", { create: true }));
  await eventuallyNoted(box, 1);
  stop.abort();
  await stopped;
  assert.deepEqual(noted(box), ["began"]);
});
