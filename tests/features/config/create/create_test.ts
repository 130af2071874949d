import assert from "node:assert/strict";
import { exists, read, test, write } from "../../../support/sandbox.ts";

test("the examples are valid once uncommented, and never overwrite", async (box) => {
  for (
    const [path, ...flags] of [[box.userConfig], [`${box.repo}/.config/wt.toml`, "--project"], [
      `${box.repo}/.config/wt.local.toml`,
      "--local",
    ]]
  ) {
    await box.wt(["config", "create", ...flags]);
    const uncommented = read(path).replace(/^# /gm, "");
    write(path, uncommented);
    await box.wt(["config", "create", ...flags]);
    assert.equal(read(path), uncommented);
  }
  for (const { problems } of (await box.json(["config", "show"])).sources) assert.deepEqual(problems, []);
});

test("the private file is made in the primary worktree, hidden from git, shown and updated", async (box) => {
  const [cwd, path, exclude] = [
    box.worktree("topic"),
    `${box.repo}/.config/wt.local.toml`,
    `${box.repo}/.git/info/exclude`,
  ];
  write(exclude, "mine");
  await box.wt(["config", "create", "--local"], { cwd });
  write(path, 'aliases.here = "echo {{ repo_root }}"\n');
  await box.wt(["config", "create", "--local"], { cwd });
  assert.deepEqual([read(exclude), box.git(["status", "-s"]), exists(`${cwd}/.config`)], [
    "mine\n/.config/wt.local.toml\n",
    "",
    false,
  ]);
  assert.match(
    (await box.wt(["config", "show"], { cwd })).stdout,
    /Private project config.*aliases\.here.*Not approved: 1/s,
  );
  await box.wt(["config", "update", "--yes"], { cwd, env: { WORKTRUNK_COMPAT: "worktrunk" } });
  assert.equal(read(path), 'aliases.here = "echo {{ repo_path }}"\n');
});

test("a private file that git would take, or that has no place, is pointed out", async (box) => {
  const command = ["config", "create", "--local"];
  box.commit(box.repo, { ".gitignore": "!*.toml\n" });
  assert.match((await box.wt(command)).stderr, /could be committed/);
  box.commit(box.repo, {});
  await box.refuses(command, /not private/);
  await box.refuses(command, /default branch's worktree/, { cwd: box.origin() });
});

test("under compat an empty project path names no file to create", async (box) => {
  const env = { WORKTRUNK_COMPAT: "worktrunk", WORKTRUNK_PROJECT_CONFIG_PATH: "" };
  await box.refuses(["config", "create", "--project"], /is empty/, { env });
  assert.equal(exists(`${box.repo}/.config`), false);
});
