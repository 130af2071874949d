import assert from "node:assert/strict";
import { exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";
import { beforeGit, destination, pauseRebase, tip } from "../../support/scenes.ts";
import { collectGarbage, everything, filesIn, ignore } from "../../support/undo.ts";

const CARRY = ["switch", "--create", "--carry"];

function status(box: Sandbox, path: string) {
  return box.git(["status", "--porcelain=v2", "-uall"], path);
}

test("carry moves staged, unstaged and untracked work apart, and undo reverses it", async (box) => {
  ignore(box, ".env");
  const cwd = box.worktree("topic", { both: "0", gone: "0", old: "renamed\n" });
  write(`${cwd}/both`, "staged");
  box.git(["add", "both"], cwd);
  box.git(["mv", "old", "new"], cwd);
  write(`${cwd}/both`, "unstaged");
  write(`${cwd}/deep/$(odd) file`, new Uint8Array([0, 255]), 0o750);
  Deno.symlinkSync("nowhere", `${cwd}/link`);
  Deno.removeSync(`${cwd}/gone`);
  const [work, files] = [status(box, cwd), filesIn(cwd)];
  write(`${cwd}/.env`, "stays");
  const before = everything(box, cwd).worktrees;

  const next = box.pathOf("next");
  assert.equal(await destination(box, [...CARRY, "next"], { cwd: `${cwd}/deep` }), `${next}/deep`);
  assert.deepEqual([status(box, next), filesIn(next), status(box, cwd)], [work, files, ""]);
  assert.deepEqual([tip(box, "next"), box.sha("refs/stash")], [tip(box, "topic"), undefined]);

  write(`${next}/both`, "newer");
  await box.refuses(["undo"], /newer work.*both/);
  write(`${next}/both`, "unstaged");
  collectGarbage(box);
  assert.equal(await destination(box, ["undo"], { cwd: next }), cwd);
  assert.deepEqual(everything(box, cwd).worktrees, before);
  assert.deepEqual([exists(next), tip(box, "next")], [false, undefined]);

  await box.wt(["create", "again", "--carry"], { cwd });
  write(`${box.pathOf("feature/again")}/.env`, "only here");
  assert.match((await box.wt(["undo"])).stderr, /Left as it is: the worktree of feature\/again.*\.env/);
  assert.deepEqual(everything(box, cwd).worktrees, before);
});

test("carry onto another base merges each version, or refuses and changes nothing", async (box) => {
  const lines = (...words: string[]) => words.join("\n\n\n") + "\n";
  box.commit(box.repo, { text: lines("a", "b", "c") });
  const cwd = box.worktree("topic");
  box.commit(box.repo, { text: lines("A", "b", "c"), "folder/file": "" });
  write(`${cwd}/text`, lines("x", "b", "c"));
  write(`${cwd}/folder`, "");
  const before = everything(box, cwd);
  await box.refuses([...CARRY, "next", "-b", "main"], /conflicts with.*folder, text/, { cwd });
  await box.refuses(["switch", "--carry", "main"], /only with --create/, { cwd, code: 2 });
  assert.deepEqual(everything(box, cwd), before);

  Deno.removeSync(`${cwd}/folder`);
  write(`${cwd}/text`, lines("a", "B", "c"));
  box.git(["add", "text"], cwd);
  write(`${cwd}/text`, lines("a", "B", "C"));
  const { path, carried } = await box.json([...CARRY, "next", "-b", "main"], { cwd });
  assert.deepEqual(carried, ["text"]);
  assert.equal(`${box.git(["show", ":text"], path)}\n`, lines("A", "B", "c"));
  assert.equal(read(`${path}/text`), lines("A", "B", "C"));
  pauseRebase(box, box.worktree("paused", { a: "a" }));
  await box.refuses([...CARRY, "other"], /rebase is paused/, { cwd: box.pathOf("paused") });
});

test("carry overwrites nothing on either side", async (box) => {
  ignore(box, "*.db");
  box.commit(box.repo, { cache: "a file" });
  const there = box.worktree("feature/there");
  for (const root of [box.repo, there]) write(`${root}/draft`, root);
  await box.refuses(["create", "there", "--carry"], /its own work in: draft/);
  Deno.removeSync(`${box.repo}/cache`);
  write(`${box.repo}/cache/precious.db`, "");
  await box.refuses([...CARRY, "next"], /would overwrite: cache\/precious.db/);
  Deno.removeSync(`${box.repo}/cache`, { recursive: true });

  box.git(["init", "-q", "nested"]);
  const happened = beforeGit(box, '*" worktree add "*', `echo newer >'${box.repo}/draft'`);
  assert.match((await box.wt([...CARRY, "next"])).stderr, /stay where they are: nested/);
  happened();
  assert.deepEqual([exists(`${box.repo}/draft`), read(`${box.pathOf("next")}/draft`)], [false, "newer\n"]);
  assert.ok(exists(`${box.repo}/nested/.git`));
});

test("a file that is edited while it is being carried stays in the source", async (box) => {
  for (const name of ["draft", "other"]) write(`${box.repo}/${name}`, "first\n");
  write(`${box.repo}/README.md`, "edited\n");
  const happened = beforeGit(box, '*" checkout-index "*', `echo the newer one >'${box.repo}/draft'`);
  assert.match((await box.wt([...CARRY, "next"])).stderr, /changed meanwhile.*draft/);
  happened();
  assert.deepEqual([read(`${box.repo}/draft`), status(box, box.repo)], ["the newer one\n", "? draft"]);
  assert.equal(read(`${box.pathOf("next")}/other`), "first\n");
});

test("carry merges a file whose line ends git converts, and stores no private file in git", async (box) => {
  box.git(["config", "core.autocrlf", "true"]);
  const text = (first: string, last: string) => [first, 1, 2, 3, 4, 5, last, ""].join("\r\n");
  box.commit(box.repo, { text: text("a", "z") });
  const cwd = box.worktree("topic");
  box.commit(box.repo, { text: text("A", "z") });
  write(`${cwd}/text`, text("a", "Z"));
  write(`${cwd}/key`, "secret", 0o600);
  const blob = box.git(["hash-object", "key"], cwd);
  const { path } = await box.json([...CARRY, "next", "-b", "main"], { cwd });
  assert.equal(read(`${path}/text`), text("A", "Z"));
  assert.match(filesIn(path).key, /^100600/);
  assert.notEqual(box.tryGit(["cat-file", "-e", blob]).code, 0);
});
