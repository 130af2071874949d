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
