import assert from "node:assert/strict";
import { join } from "node:path";
import { type Options, type Sandbox, test, write } from "../../support/sandbox.ts";
import { conflicting, snapshot } from "../../support/scenes.ts";
import { Terminal } from "../../support/terminal.ts";

async function compare(box: Sandbox, args: string[], options?: Options) {
  return (await box.wt(["compare", ...args], options)).stdout;
}

test("compare shows two worktrees as they are on disk, and changes nothing", async (box) => {
  box.commit(box.repo, { ".gitignore": "*.log\n", "src/both": "old\n", "src/dropped": "dropped\n" });
  const topic = box.worktree("topic", { "src/both": "committed\n" });
  write(join(topic, "src/both"), "on disk\n");
  write(join(topic, "image"), "\0\x01");
  write(join(topic, "debug.log"), "ignored");
  Deno.removeSync(join(topic, "src/dropped"));
  write(join(box.repo, "src/mine"), "mine\n");
  const state = () => [snapshot(box, topic), snapshot(box, box.repo), box.git(["count-objects"])];
  const before = state();

  const patch = await compare(box, []);
  assert.match(patch, /^-old\n\+on disk$/m);
  assert.match(patch, /Binary files \/dev\/null and b\/image differ/);
  assert.equal(await compare(box, ["topic", "--name-only"]), "image\nsrc/both\nsrc/dropped\nsrc/mine\n");
  assert.match(await compare(box, ["topic", "main", "--stat"]), /src\/mine +\| +1 \+\n 4 files changed/);
  const inSource = { cwd: join(topic, "src") };
  assert.equal(await compare(box, ["^", "--name-only", "--", "mine", "../image"], inSource), "image\nsrc/mine\n");
  const same = await box.wt(["compare", "topic", "--", "README.md"]);
  assert.deepEqual([same.stdout, /No differences between main and topic/.test(same.stderr)], ["", true]);
  await box.refuses(["compare", "topic", "--", "REDME.md"], /Nothing in main or topic matches REDME.md/);
  await box.refuses(["compare", "--stat", "--name-only"], /contradict/, { code: 2 });
  assert.deepEqual(state(), before);
});

test("compare takes a branch's tip and a worktree in mid-rebase, and refuses what it cannot find", async (box) => {
  await box.refuses(["compare"], /no other worktree/);
  const topic = conflicting(box, "topic");
  box.git(["branch", "parked", "topic"]);
  box.tryGit(["rebase", "main"], topic);
  assert.match(await compare(box, ["parked", "topic"]), /^\+<<<<<<< HEAD$/m);
  assert.match(box.git(["status", "--porcelain"], topic), /^UU README.md/);
  const other = box.worktree("other");
  await box.refuses(["compare"], /several worktrees to compare with: (other, topic|topic, other)/);
  await box.refuses(["compare", "topci"], /no branch or worktree named topci/);
  Deno.removeSync(other, { recursive: true });
  await box.refuses(["compare", "other"], /worktree of other is missing/);
});

test("on a terminal, compare asks which worktree, then pages in colour", async (box) => {
  box.worktree("one", { file: "from one\n" });
  box.worktree("two", { file: "from two\n" });
  box.program("pager", "cat; echo paged");
  await using terminal = await Terminal.start(box, ["wt", "compare"], { env: { GIT_PAGER: "pager" } });
  await terminal.enter(/(\d)\. two/.exec(await terminal.waitFor("Number or name:"))?.[1] ?? "");
  assert.match(await terminal.waitFor("paged"), /\+from two/);
  assert.ok((await terminal.screen({ colors: true })).includes("\x1b[32m+from two"));
  assert.equal(await terminal.exitCode(), 0);
}, { needs: ["tmux"] });
