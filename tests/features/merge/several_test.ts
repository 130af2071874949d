import assert from "node:assert/strict";
import { join } from "node:path";
import { openRepository } from "../../../mod.ts";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { StandIn } from "../../support/stand_in.ts";
import { Terminal } from "../../support/terminal.ts";
import { everything } from "../../support/undo.ts";

type Named = { branch: string; cause?: string };
const names = (entries: Named[]) => entries.map(({ branch, cause }) => cause ? `${branch}: ${cause}` : branch).sort();

test("--all lands what it can, puts back the rest, and is one operation", async (box) => {
  box.commit(box.repo, { shared: "0\n" });
  write(box.userConfig, `pre-merge = "test ! -e broken"`);
  const paths = [
    box.worktree("plain", { plain: "1\n" }),
    box.worktree("rival-a", { shared: "a\n" }),
    box.worktree("rival-b", { shared: "b\n" }),
    box.worktree("fails", { broken: "1\n" }),
    box.worktree("empty"),
  ];
  for (const [branch, base] of [["s3", "main"], ["s2", "s3"], ["s1", "s2"], ["on-fails", "fails"]]) {
    await box.wt(["switch", "-c", branch, "--base", base]);
    paths.push(box.pathOf(branch));
    for (const round of [1, 2]) {
      box.commit(box.pathOf(branch), { [base === "fails" ? "own" : "stack"]: `${branch} ${round}\n` });
    }
  }
  for (const path of paths.slice(0, 4)) write(join(path, `draft of ${path.split(".").at(-1)}`), "uncommitted\n");
  const before = everything(box, box.repo, ...paths);
  const skippedBefore = ["rival-b", "fails"].map((branch) => box.sha(branch));
  await box.refuses(["merge", "--all"], /in this order[^]*expect a conflict with rival-[^]*--yes/);
  assert.equal((await box.json(["merge", "--all", "--dry-run"])).order.length, 8);
  assert.deepEqual(everything(box, box.repo, ...paths), before);

  const { code, stdout, stderr } = await box.tryWt(["merge", "--all", "--yes", "--format=json"]);
  const { landed, skipped } = JSON.parse(stdout);
  assert.equal(code, 1);
  assert.deepEqual(names(landed), ["plain", "rival-a", "s1", "s2", "s3"], stderr);
  assert.deepEqual(names(skipped), ["fails: hook", "on-fails: base", "rival-b: conflict"]);
  assert.match(stderr, /Landed 5 of 8 branches on main[^]*Not landed: rival-b. .* in shared/);
  assert.equal(stderr.match(/Using a plain commit message/g)?.length, 1);
  assert.deepEqual(["rival-b", "fails"].map((branch) => box.sha(branch)), skippedBefore);
  assert.equal(box.git(["status", "--porcelain"], box.pathOf("rival-b")), '?? "draft of rival-b"');
  assert.deepEqual([read(join(box.repo, "stack")), exists(join(box.repo, "broken"))], ["s1 2\n", false]);

  await box.wt(["undo"]);
  assert.deepEqual(everything(box, box.repo, ...paths), before);
  await box.wt(["undo", "--redo"]);
  await box.refuses(["merge", "--continue", "--branch", "rival-b"], /conflict in shared/);
  write(join(box.pathOf("rival-b"), "shared"), "a and b\n");
  await box.wt(["merge", "--continue"]);
  Deno.removeSync(join(box.pathOf("fails"), "broken"));
  await box.wt(["merge", "--continue", "--branch", "fails"]);
  assert.deepEqual(names((await box.json(["merge", "--all", "--yes"])).landed), ["on-fails"]);
  assert.equal(read(join(box.repo, "shared")), "a and b\n");
  assert.match((await box.wt(["merge", "--all"])).stderr, /nothing to land/);
});

test("several --branch land just those, on any target, after a yes", async (box) => {
  box.git(["branch", "develop"]);
  const [cwd] = ["a", "b", "c"].map((name) => box.worktree(name, { [name]: name }));
  const args = ["merge", "develop", "--branch", "a", "--branch", "b"];
  await box.refuses([...args, "--branch", "typo"], /no branch or worktree named typo/);
  await box.refuses([...args, "-m", "One"], /several branches/, { code: 2 });
  for (const [answer, files] of [["n", "README.md"], ["y", "README.md\na\nb"]]) {
    await using terminal = await Terminal.start(box, ["wt", ...args], { cwd });
    await terminal.waitFor(/1\. a\n.*2\. b[^]*Merge 2 branches\?/);
    await terminal.enter(answer);
    assert.equal(await terminal.exitCode(), answer === "y" ? 0 : 1);
    assert.equal(box.git(["ls-tree", "--name-only", "develop"]), files);
  }
  const repository = await openRepository({ directory: box.repo, env: box.env });
  assert.deepEqual(names((await repository.mergeSeveral()).landed), ["c"]);
}, { needs: ["tmux"] });

test("--all passes over a working agent, and what is stacked on its branch", async (box) => {
  await using agents = new StandIn(box);
  box.worktree("done", { done: "1" });
  box.worktree("busy", { busy: "1" });
  box.git(["worktree", "add", "-q", "-b", "above", box.pathOf("above"), "busy"]);
  box.commit(box.pathOf("above"), { above: "1" });
  await agents.start("busy", "work");
  const { landed, busy } = await box.json(["merge", "--all", "--yes"]);
  assert.deepEqual([names(landed), names(busy)], [["done"], ["above: base", "busy: agent"]]);
}, { needs: ["tmux"] });

test("merges that wait for one target land in their order of arrival", async (box) => {
  write(box.userConfig, `pre-merge = "touch ~/testing; until [ -e ~/go ]; do sleep 0.05; done"`);
  const branches = ["e", "b", "d", "killed", "a", "c"];
  const line = join(box.repo, ".git/wt/queue/main.lock.line");
  const runs = [];
  for (const branch of branches) box.worktree(branch, { [branch]: "1" });
  for (const [waiting, branch] of branches.entries()) {
    runs.push(box.start(join(box.bin, "wt"), ["merge", "--branch", branch, "--no-remove"]));
    await eventually(
      `${branch} has arrived`,
      () =>
        waiting === 0
          ? exists(join(box.home, "testing"))
          : exists(line) && [...Deno.readDirSync(line)].length === waiting,
    );
  }
  Deno.kill(runs[3].pid, "SIGKILL");
  write(join(box.home, "go"), "");
  await Promise.all(runs.map(({ result }) => result));
  assert.equal(box.git(["log", "--reverse", "--format=%s"]).replaceAll(/\sChange /g, " "), "Start e b d a c");
});

test("the list sees no conflict between a branch and its base that has landed, but sees a true one", async (box) => {
  for (const round of [1, 2]) box.commit(round === 1 ? box.worktree("a") : box.pathOf("a"), { file: `a ${round}\n` });
  await box.wt(["switch", "-c", "b", "--base", "a"]);
  box.commit(box.pathOf("b"), { file: "b\n" });
  await box.wt(["merge", "--branch", "a"]);
  const state = async () => (await box.json(["list"])).find(({ branch }: Named) => branch === "b").main_state;
  assert.equal(await state(), "diverged");
  box.commit(box.repo, { file: "main\n" });
  assert.equal(await state(), "would_conflict");
});
