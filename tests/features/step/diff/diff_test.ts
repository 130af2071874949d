import assert from "node:assert/strict";
import { join } from "node:path";
import { type Sandbox, test, write } from "../../../support/sandbox.ts";
import { conflicting, publish } from "../../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

async function changed(box: Sandbox, cwd: string, args: string[] = [], paths: string[] = []) {
  const { stdout } = await box.wt(["step", "diff", ...args, "--", "--name-status", ...paths], { cwd });
  return stdout.replaceAll("\t", " ").split("\n").slice(0, -1);
}

test("diff shows all work since the merge base and leaves the repository alone", async (box) => {
  const path = box.worktree("topic", { "committed": "1\n" });
  box.commit(box.repo, { "theirs": "2\n" });
  for (const name of ["README.md", "staged", "sub/*"]) write(join(path, name), `${name}\n`);
  box.git(["add", "staged"], path);
  box.git(["init", "-q", "nested"], path);
  box.git(["worktree", "add", "-q", "--detach", "inner"], path);
  const state =
    () => [Deno.readFileSync(join(box.repo, ".git/worktrees/repo.topic/index")), box.git(["count-objects"])];
  const before = state();
  const all = ["M README.md", "A committed", "A staged", "A sub/*"];
  assert.deepEqual(await changed(box, join(path, "sub")), all);
  assert.deepEqual(await changed(box, join(path, "sub"), [], ["--", "."]), ["A sub/*"]);
  assert.deepEqual(await changed(box, box.repo, ["-b", "topic"]), all);
  assert.deepEqual(state(), before);
  box.git(["branch", "parked", "topic"]);
  assert.deepEqual(await changed(box, box.repo, ["-b", "parked"]), ["A committed"]);
  box.git(["update-ref", "refs/remotes/origin/far", "topic"]);
  assert.deepEqual(await changed(box, box.repo, ["-b", "origin/far"]), ["A committed"]);
  await box.refuses(["step", "diff", "nowhere"], /no branch or worktree named nowhere/);
});

test("diff leaves out what a lagging target's upstream has, and files outside a sparse cone", async (box) => {
  box.commit(box.repo, { "in/a": "a\n", "out/b": "b\n" });
  box.origin();
  const path = box.worktree("topic");
  box.git(["merge", "-q", publish(box, { "published": "p\n" })], path);
  box.git(["sparse-checkout", "set", "in"], path);
  write(join(path, "elsewhere/new"), "new\n");
  assert.deepEqual(await changed(box, path), ["A elsewhere/new"]);
});

test("diff copes with conflicts, an unborn branch and a closed pipe", async (box) => {
  const path = conflicting(box, "topic");
  box.tryGit(["merge", "main"], path);
  write(join(path, "big"), "line\n".repeat(200_000));
  assert.deepEqual(await changed(box, path), ["M README.md", "A big"]);
  const piped = await box.run("sh", ["-c", "(wt step diff; echo $? >&2) | head -n 1"], { cwd: path });
  assert.equal(piped.stderr, "0\n");
  box.git(["switch", "-q", "--orphan", "fresh"]);
  write(join(box.repo, "first"), "1\n");
  assert.deepEqual(await changed(box, box.repo), ["A first"]);
  box.commit(box.repo, {});
  await box.refuses(["step", "diff", "main"], /no commit in common/);
});

test("under compat diff takes paths from the top, and -b needs a worktree", async (box) => {
  const path = box.worktree("topic", { "a": "1\n", "sub/a": "1\n" });
  const { stdout } = await box.wt(["step", "diff", "--", "--name-only", "--", "a"], {
    ...COMPAT,
    cwd: join(path, "sub"),
  });
  assert.equal(stdout, "a\n");
  box.git(["branch", "parked"]);
  await box.refuses(["step", "diff", "-b", "parked"], /no worktree/, COMPAT);
});
