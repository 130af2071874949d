import assert from "node:assert/strict";
import { exists, read, test, write } from "../../support/sandbox.ts";
import { tip } from "../../support/scenes.ts";
import { collectGarbage, everything, isEmpty } from "../../support/undo.ts";

test("entries are listed, previewed, forgotten and expired", async (box) => {
  for (const name of ["one", "two", "unrecorded"]) box.git(["branch", name]);
  await box.wt(["remove", "one"]);
  await box.wt(["remove", "two"]);
  const off = ["--config-set", "undo.keep-days=0"];
  assert.doesNotMatch((await box.wt(["remove", "unrecorded", ...off])).stderr, /wt undo/);
  await box.refuses(["undo", "--dry-run", ...off], /nothing to undo/);
  const [two, one, ...rest] = await box.json(["undo", "--list"]);
  assert.deepEqual([two.summary, one.summary, one.state, rest], ["remove two", "remove one", "finished", []]);
  const preview = await box.json(["undo", one.id, "--dry-run"]);
  assert.match(preview.steps[0], /bring back the branch one/);
  assert.deepEqual([preview.undone, tip(box, "one")], [false, undefined]);
  await box.wt(["undo", "--forget", two.id]);
  await box.refuses(["undo", two.id], /no operation/);
  assert.match((await box.wt(["undo", "--list"])).stdout, new RegExp(`^Id.*\n${one.id}.*remove one\\s*$`));
  assert.deepEqual(await box.json(["undo", "--list", "--config-set", "undo.keep-days=0.0000001"]), []);
  assert.ok(isEmpty(`${box.repo}/.git/wt/undo`));
});

test("an entry that is damaged, newer or without its objects is refused, and can be forgotten", async (box) => {
  const path = box.worktree("topic", { "a": "a\n" });
  await box.wt(["remove", "-D", "--foreground", "topic"]);
  const journal = `${box.repo}/.git/wt/undo`;
  const [{ name: id }] = Deno.readDirSync(journal);
  const file = `${journal}/${id}/entry.json`;
  const intact = read(file);
  write(file, intact.replace("remove topic", "remove other"));
  await box.refuses(["undo"], /damaged[^]*--forget/);
  write(file, intact.replace(`"version":2`, `"version":3`));
  await box.refuses(["undo"], /newer wt/);
  write(file, intact);
  const step = `${journal}/${id}/2/step.json`;
  const deletion = read(step);
  write(step, deletion.replace("heads/topic", "heads/other"));
  await box.refuses(["undo"], /damaged[^]*--forget/);
  write(step, deletion);
  Deno.removeSync(`${journal}/${id}/objects`, { recursive: true });
  collectGarbage(box);
  await box.refuses(["undo"], /git no longer has/);
  assert.deepEqual([exists(path), tip(box, "topic")], [false, undefined]);
  write(file, intact.slice(0, 40));
  assert.equal((await box.json(["undo", "--forget"]))[0].state, "damaged");
  assert.ok(isEmpty(journal));
});

test("nothing is destroyed when the journal cannot be written", async (box) => {
  const path = box.worktree("topic", { "a": "a\n" });
  write(`${path}/draft`, "draft\n");
  const before = everything(box, path);
  write(`${box.repo}/.git/wt/undo`, "in the way");
  await box.refuses(["remove", "-f", "-D", "topic"], /cannot be recorded for undo/);
  Deno.removeSync(`${box.repo}/.git/wt/undo`);
  box.interceptGit(`case " $* " in *" pack-objects "*) echo "fatal: No space left on device" >&2; exit 128;; esac`);
  await box.refuses(["remove", "-f", "-D", "topic"], /cannot be recorded for undo[^]*No space left/);
  assert.deepEqual(everything(box, path), before);
});
