// Each way of sparing git a call, beside what git itself says.
import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { Comparer } from "../../lib/git/compare.ts";
import { Repo } from "../../lib/git/repository.ts";
import { worktreesFromFiles } from "../../lib/git/worktree_files.ts";
import { readWorktrees } from "../../lib/git/worktrees.ts";
import { read, type Sandbox, test, write } from "../support/sandbox.ts";

const open = (box: Sandbox) => Repo.open(box.repo, box.env, { report() {}, showPath: (path) => path });

async function gitCalls(box: Sandbox, args: string[]) {
  return (await box.wt(["-v", ...args])).stderr.match(/^\$ git /gm)?.length;
}

test("the worktrees that wt reads from files are those that git lists", async (box) => {
  const [a, , odd] = ["a", "z/é", "odd"].map((branch) => box.worktree(branch, { file: branch }));
  const changes: [readsFiles: boolean, change: () => unknown][] = [
    [true, () => box.git(["pack-refs", "--all"])],
    [true, () => box.commit(a, { file: "newer than the packed ref" })],
    [true, () => box.git(["worktree", "lock", "--reason", "two\nlines", a])],
    [true, () => box.git(["worktree", "add", "-q", "--detach", "--lock", join(box.root, "Z space")])],
    [false, () => box.git(["switch", "-q", "--orphan", "unborn"], odd)],
    [false, () => box.git(["symbolic-ref", "refs/heads/unborn", "refs/heads/main"])],
    [true, () => box.git(["switch", "-q", "--discard-changes", "odd"], odd)],
    [false, () => Deno.renameSync(odd, `${odd}-moved`)],
    [true, () => Deno.symlinkSync(`${odd}-moved`, odd)],
    [true, () => box.git(["config", "core.bare", "true"])],
  ];
  for (const [readsFiles, change] of changes) {
    change();
    const repo = await open(box);
    assert.equal(worktreesFromFiles(repo.commonDir) !== undefined, readsFiles, `${change}`);
    assert.deepEqual(repo.worktrees, await readWorktrees(repo.git), `${change}`);
  }
});

test("commits that are compared together get the answers that each gets alone", async (box) => {
  const commit = fc.record({
    parents: fc.array(fc.nat(), { minLength: 1, maxLength: 2 }),
    change: fc.constantFrom("M a", "M b", "M c\td", "D a", "R b", "none"),
    text: fc.nat(2),
  });
  for (
    const [round, commits] of [
      ...await fc.sample(fc.array(commit, { minLength: 12, maxLength: 20 }), { seed: 1, numRuns: 4 }),
    ].entries()
  ) {
    const stream = commits.map(({ parents, change, text }, index) => {
      const [first, second] = index === 0
        ? []
        : new Set(parents.map((back) => `:${index - back % Math.min(index, 5)}`));
      const content = `data 2\n${text}\n`;
      const edit = change === "R b"
        ? `D b\nM 100644 inline moved\n${content}`
        : change === "D a"
        ? "D a\n"
        : change === "none"
        ? ""
        : `M 100644 inline ${change.slice(2)}\n${content}`;
      return `commit refs/heads/r${round}-${index}\nmark :${index + 1}\ncommitter T <t@example.com> ${
        1e9 + index
      } +0000\ndata 0\n` +
        `${first ? `from ${first}\n` : ""}${second ? `merge ${second}\n` : ""}${edit}\n`;
    });
    assert.equal((await box.run("git", ["fast-import", "--quiet"], { input: stream.join("") })).code, 0);
    const tips = [...box.git(["rev-parse", ...commits.map((_, index) => `r${round}-${index}`), "main"]).split("\n")];
    const [repo, target] = [await open(box), tips.at(-4) ?? ""];
    using together = new Comparer(repo);
    using alone = new Comparer(repo);
    await together.expect(target, tips);
    for (const tip of tips) assert.deepEqual(await together.compare(target, tip), await alone.compare(target, tip));
  }
});

test("more branches cost a first list and a prune no more git calls, and one undo brings them back", async (box) => {
  const [start] = [box.sha("main"), box.commit(box.repo, { a: "1" }), box.commit(box.repo, { a: "2" })];
  const counts = [];
  await box.wt(["list"]);
  for (const count of [3, 30]) {
    for (let index = 0; index < count; index++) {
      box.git(["branch", `merged-${count}-${index}`, `main~${1 + index % 2}`]);
      box.git(["switch", "-qc", `own-${count}-${index}`, start ?? ""]);
      box.commit(box.repo, { [`own-${index}`]: `${count}` });
      box.git(["switch", "-q", "main"]);
    }
    const [before, prune] = [box.git(["branch"]), ["step", "prune", "--min-age=0s"]];
    await box.wt(["config", "state", "cache", "clear"]);
    counts.push([
      await gitCalls(box, [...prune, "--dry-run"]),
      await gitCalls(box, ["list", "--branches"]),
      await gitCalls(box, prune),
    ]);
    assert.doesNotMatch(box.git(["branch"]), /merged/);
    await box.wt(["undo"]);
    assert.equal(box.git(["branch"]), before);
  }
  assert.deepEqual(counts[1], counts[0]);

  await box.wt(["step", "prune", "--min-age=0s"]);
  box.git(["branch", "merged-3-0", "main"]);
  await box.refuses(["undo"], /merged-3-0 has been made again/);
  assert.match((await box.wt(["undo", "--partial"])).stderr, /Left as it is: merged-3-0/);
  assert.deepEqual([box.sha("merged-3-0"), box.sha("merged-3-1")], [box.sha("main"), start]);
});

test("a list reads a fresh worktree's files once, takes no lock there, and still sees every change", async (box) => {
  box.git(["config", "filter.noted.clean", "echo read >>~/reads; cat"]);
  box.commit(box.repo, { ".gitattributes": "file filter=noted\n", file: "old\n" });
  const path = box.worktree("fresh");
  const [index, reads] = [join(box.repo, ".git/worktrees/repo.fresh/index"), join(box.home, "reads")];
  // As after a checkout: the file is as new as the index, and that moment has passed.
  const then = new Date(Date.now() - 60_000);
  for (const root of [box.repo, path]) {
    Deno.utimeSync(join(root, "file"), then, then);
    box.git(["update-index", "--refresh"], root);
  }
  Deno.utimeSync(index, then, then);
  const [before, look] = [Deno.readFileSync(index), async () => {
    write(reads, "");
    const { working_tree } = (await box.json(["list"])).find(({ branch }: { branch: string }) => branch === "fresh");
    return [read(reads) !== "", working_tree.modified, working_tree.staged];
  }];
  write(`${index}.lock`, "an agent's git");
  assert.deepEqual([await look(), await look()], [[true, false, false], [false, false, false]]);
  assert.deepEqual(Deno.readFileSync(index), before);
  Deno.removeSync(`${index}.lock`);
  write(join(path, "file"), "new\n");
  assert.deepEqual((await look()).slice(1), [true, false]);
  box.git(["add", "file"], path);
  assert.deepEqual((await look()).slice(1), [false, true]);
});
