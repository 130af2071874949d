import assert from "node:assert/strict";
import { join } from "node:path";
import { awaiting, COMPAT, eventuallyNoted, noted, PROJECT_FILE } from "../support/hooks.ts";
import { exists, test, write } from "../support/sandbox.ts";
import { destination, tip } from "../support/scenes.ts";

test("a hook of the user's replaces the system's of that name, and under compat so does an override", async (box) => {
  const system = join(box.root, "system.toml");
  write(system, '[pre-merge]\na = "echo system-a >>~/notes"\nb = "echo system-b >>~/notes"');
  write(box.userConfig, '[pre-merge]\na = "echo user-a >>~/notes"');
  const shown = async (env: object) =>
    (await box.json(["hook", "show", "--config-set", 'pre-merge.a = "echo set-a"'], {
      env: { WORKTRUNK_SYSTEM_CONFIG_PATH: system, ...env },
    })).map(({ template }: { template: string }) => template.split(" ")[1]);
  assert.deepEqual(await shown({}), ["system-b", "user-a", "set-a"]);
  assert.deepEqual(await shown(COMPAT), ["set-a", "system-b"]);
});

test("the background hook of a projects entry waits for the global one", async (box) => {
  write(
    box.userConfig,
    `post-start = "sleep 0.3; echo global >>~/notes"\n[projects."*"]\npost-start = "echo entry >>~/notes"`,
  );
  await box.wt(["switch", "-c", "a"]);
  assert.deepEqual(await eventuallyNoted(box, 2), ["global", "entry"]);
});

test("a template that does not parse stops the operation before any command", async (box) => {
  write(box.userConfig, 'pre-switch = "touch ~/began"\npost-start = "echo {{ branch"');
  await box.refuses(["switch", "-c", "a"], /Cannot render post-start/);
  write(box.userConfig, 'pre-switch = "touch ~/began"\npost-start = "echo {{ brnach | sanitize }}"');
  await box.refuses(["switch", "-c", "a"], /brnach is undefined[^]*branch/, { env: COMPAT });
  assert.deepEqual([exists(join(box.home, "began")), tip(box, "a")], [false, undefined]);
});

test("under compat a hook reads wt's stdin, a table runs at once, and post-create is post-start", async (box) => {
  write(
    box.userConfig,
    `pre-switch = "cat >>~/notes"
    post-create = "${awaiting("go")}; echo created >>~/notes"
    [pre-start]
    first = "${awaiting("second")}; cat >>~/notes"
    second = "touch ~/second"`,
  );
  await box.wt(["switch", "-c", "a"], { env: COMPAT, input: "typed\n" });
  assert.deepEqual(noted(box), ["typed"]);
  write(join(box.home, "go"), "");
  assert.deepEqual(await eventuallyNoted(box, 2), ["typed", "created"]);
  assert.ok(exists(join(box.repo, ".git/wt/logs/a/user/post-start/cmd-0.log")));
});

test("a hook's wt switch moves the shell, and an alias keeps the shell's subdirectory", async (box) => {
  box.commit(box.repo, { "sub/file": "" });
  const path = box.worktree("a");
  write(box.userConfig, 'pre-merge = "wt switch a"\naliases.hop = "wt switch {{ args }}"');
  assert.equal(await destination(box, ["hook", "pre-merge"]), path);
  assert.equal(await destination(box, ["hop", "a"], { cwd: join(box.repo, "sub") }), join(path, "sub"));
});

test("by hand, a switch's hook starts from the current branch, and a filter has to match", async (box) => {
  const cwd = box.worktree("a");
  const note = "echo {{ base | default('none') }} {{ target }} >>~/notes";
  write(box.userConfig, `pre-start = "${note}"\npre-merge = "${note}"`);
  for (const [type, env] of [["pre-start", {}], ["pre-merge", {}], ["pre-merge", COMPAT]] as const) {
    await box.wt(["hook", type], { cwd, env });
  }
  assert.deepEqual(noted(box), ["a a", "main main", "none a"]);
  await box.refuses(["hook", "pre-merge", "project:"], /no command of the project/);
});

test("the private project file applies in every worktree, needs approval, and is ignored once tracked", async (box) => {
  box.commit(box.repo, { [PROJECT_FILE]: 'pre-merge = "echo shared >>~/notes"' });
  const cwd = box.worktree("a");
  write(join(box.repo, ".config/wt.local.toml"), 'pre-merge = "echo private >>~/notes"\ncompat = "worktrunk"');
  await box.refuses(["hook", "pre-merge"], /compat belongs in the user config[^]*echo private[^]*approval/, { cwd });
  await box.wt(["hook", "pre-merge", "--yes"], { cwd });
  box.git(["add", "."]);
  assert.match((await box.wt(["hook", "pre-merge", "--yes"], { cwd })).stderr, /git tracks it/);
  assert.deepEqual(noted(box), ["shared", "private", "shared"]);
});

test("a bare repository falls back to the hooks of a default branch that is checked out nowhere", async (box) => {
  box.git(["branch", "old"]);
  box.commit(box.repo, { [PROJECT_FILE]: 'pre-start = "echo ran >>~/notes"' });
  const [bare, cwd] = [join(box.root, "bare.git"), join(box.root, "old")];
  box.git(["clone", "-q", "--bare", ".", bare]);
  box.git(["worktree", "add", "-q", cwd, "old"], bare);
  await box.wt(["switch", "-c", "a", "--yes"], { cwd });
  assert.deepEqual(noted(box), ["ran"]);
});

test("hooks run although TMPDIR is gone", async (box) => {
  write(box.userConfig, 'pre-start = "echo 1 >>~/notes"\npost-start = "echo 2 >>~/notes"');
  await box.wt(["switch", "-c", "a"], { env: { TMPDIR: join(box.root, "gone") } });
  assert.deepEqual(await eventuallyNoted(box, 2), ["1", "2"]);
});

test("under compat a preview leaves vars for the moment of running", async (box) => {
  write(box.userConfig, 'pre-start = "echo {{ vars.port | default(1) }} {{ branch }}"');
  const [{ expanded }] = await box.json(["hook", "show", "--expanded"], { env: COMPAT });
  assert.equal(expanded, "echo {{ vars.port }} main");
});

test("without a primary worktree, post-remove runs in the bare repository and not in another's worktree", async (box) => {
  const bare = join(box.root, "bare.git");
  box.git(["clone", "-q", "--bare", ".", bare]);
  for (const name of ["a", "b"]) box.git(["worktree", "add", "-q", `../${name}`], bare);
  write(box.userConfig, 'post-remove = "pwd >>~/notes"');
  await box.wt(["remove", "a"], { cwd: bare });
  assert.deepEqual(await eventuallyNoted(box, 1), [bare]);
  assert.equal(await destination(box, ["remove"], { cwd: join(box.root, "b"), env: COMPAT }), bare);
});
