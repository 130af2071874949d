import assert from "node:assert/strict";
import { join } from "node:path";
import { noted, PROJECT_FILE } from "../../../support/hooks.ts";
import { exists, test, write } from "../../../support/sandbox.ts";

test("the invoking worktree's untracked project file is used and named, from any subdirectory", async (box) => {
  const root = box.worktree("feature", { "src/a.txt": "a\n" });
  const cwd = join(root, "src");
  write(join(box.repo, PROJECT_FILE), "pre-switch = 'echo main >>~/notes'");
  write(join(root, PROJECT_FILE), "pre-switch = 'echo feature >>~/notes'");
  write(join(root, "other.toml"), "pre-switch = 'echo other >>~/notes'");
  await box.refuses(["hook", "pre-switch", "project:"], /--yes/, { cwd });
  await box.wt(["switch", "main", "--yes"], { cwd });
  await box.wt(["switch", "main", "--yes"], { cwd, env: { WORKTRUNK_PROJECT_CONFIG_PATH: "other.toml" } });
  assert.deepEqual(noted(box), ["feature", "other"]);
  assert.match((await box.wt(["config", "show"], { cwd })).stdout, /repo\.feature\/\.config\/wt\.toml/);
});

test("create and show agree on a relative config path", async (box) => {
  const options = { env: { WORKTRUNK_CONFIG_PATH: "mine.toml", WORKTRUNK_PROJECT_CONFIG_PATH: "ours.toml" } };
  box.commit(box.repo, { "src/a.txt": "a\n" });
  await box.wt(["-C", "src", "config", "create"], options);
  await box.wt(["-C", "src", "config", "create", "--project"], options);
  const { stdout } = await box.wt(["-C", "src", "config", "show"], options);
  for (const file of ["repo/src/mine.toml", "repo/ours.toml"]) {
    assert.ok(exists(join(box.root, file)) && stdout.includes(file), `${file}:\n${stdout}`);
  }
});

test("an error in a file fails show after it has printed, and a warning does not", async (box) => {
  const column = (template: string) => `list.custom-columns.A.template = "${template}"`;
  const codes = [
    ["list = [", 1],
    ['list.columns = ["nope"]', 1],
    ['worktree-path = ""', 1],
    [column("{{ branch"), 1],
    [column("{{ nope }}"), 1],
    [column("{{ vars.a | default('x') }} {{ git.branch.description if branch else repo }}"), 0],
    [column("{% for line in branch | lines %}{{ line }}{% endfor %}"), 0],
    ["unknown = 1", 0],
  ] as const;
  for (const [text, expected] of codes) {
    write(box.userConfig, text);
    const { code, stdout } = await box.tryWt(["config", "show"], { env: { WORKTRUNK_LIST__FULL: "odd" } });
    assert.deepEqual([code, stdout.includes("Shell integration")], [expected, true], text);
  }
  write(`${box.home}/.config/worktrunk/approvals.toml`, "x = [");
  const { code, stdout } = await box.tryWt(["config", "show", "--format=json"]);
  assert.deepEqual([code, JSON.parse(stdout).faults.length], [1, 1]);
});

test("JSON gives each file with what it sets, in today's spelling", async (box) => {
  const [system, project] = [join(box.root, "system.toml"), join(box.repo, PROJECT_FILE)];
  write(system, 'pre-start.a = "1"');
  write(box.userConfig, 'pre-start.b = "{{ repo_root }}"\npre-merge = ["x", { y = "z" }]\nmerge.no-ff = true');
  write(project, 'ci.platform = "github"');
  const env = { WORKTRUNK_SYSTEM_CONFIG_PATH: system, WORKTRUNK_LIST__FULL: "true" };
  const compat = { env: { ...env, WORKTRUNK_COMPAT: "worktrunk" } };
  const config = {
    "projects": {},
    "pre-start": { a: "1", b: "{{ repo_path }}" },
    "pre-merge": ["x", { y: "z" }],
    "merge": { ff: false },
    "list": { full: true },
  };
  assert.deepEqual(await box.json(["config", "show"], compat), {
    system: { path: system, exists: true },
    user: { path: box.userConfig, exists: true, config },
    project: {
      path: project,
      exists: true,
      identifier: box.repo,
      config: { forge: { platform: "github", hostname: null } },
    },
  });
  const released = await box.json(["config", "show"], { env });
  assert.deepEqual([released.project, released.user.config], [box.repo, config]);
  const outside = await box.json(["config", "show"], { ...compat, cwd: box.home });
  assert.deepEqual(outside.project, { path: null, exists: false, config: null, identifier: null });
});
