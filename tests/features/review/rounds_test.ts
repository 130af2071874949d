import assert from "node:assert/strict";
import type { Opening } from "../../../lib/features/review/model.ts";
import { finishReview, NUMBERED, startReview } from "../../support/review.ts";
import { type Sandbox, test, write } from "../../support/sandbox.ts";

const set = (text: string, line: number, value: string) =>
  text.replace(`line${line} = ${line};`, `line${line} = ${value};`);

function changesIn({ document }: Opening) {
  assert(document.kind === "diff");
  return document.files.flatMap(({ path, rows }) =>
    rows.flatMap(({ kind, text }) =>
      kind === "added" ? `${path} +${text}` : kind === "deleted" ? `${path} -${text}` : []
    )
  );
}

function fates({ last }: Opening) {
  return last?.comments.map(({ now, changed }) => [now?.file, now?.line, changed]);
}

async function look(box: Sandbox, ...args: string[]): Promise<Opening> {
  await using review = await startReview(box, ["review", ...args]);
  return await review.call("GET", "review");
}

test("the next round shows only the author's changes, after an amend, a rebase and a gc", async (box) => {
  box.commit(box.repo, { "a.ts": NUMBERED });
  const first = set(set(NUMBERED, 100, "wrong"), 200, "odd");
  const path = box.worktree("topic", { "a.ts": first, "same.txt": "same\n" });
  write(`${path}/untracked.txt`, "never committed\n");
  const comments = [["a.ts", 100], ["a.ts", 200], ["untracked.txt", 1]].map(([file, line]) => ({
    file,
    line,
    text: "Hm",
  }));
  const { receipt } = await finishReview(box, ["topic"], comments);
  const untouched = await look(box, "topic");
  assert.deepEqual([untouched.last?.progress, untouched.scope, changesIn(untouched).length], [
    "unchanged",
    undefined,
    6,
  ]);

  write(`${path}/a.ts`, first.replace("wrong", "right"));
  box.git(["commit", "-qa", "--amend", "--no-edit"], path);
  box.commit(box.repo, { "a.ts": `// a\n// b\n${NUMBERED}`, "theirs.txt": "theirs\n" });
  box.git(["rebase", "-q", "main"], path);
  write(`${path}/untracked.txt`, "still not\n");
  box.git(["reflog", "expire", "--expire=now", "--all"]);
  box.git(["gc", "-q", "--prune=now"]);

  const { opening, stdout } = await finishReview(box, ["topic", "--format=json"], []);
  assert.deepEqual(changesIn(opening), [
    "a.ts -const line100 = wrong;",
    "a.ts +const line100 = right;",
    "untracked.txt -never committed",
    "untracked.txt +still not",
  ]);
  assert.deepEqual(fates(opening), [["a.ts", 102, true], ["a.ts", 202, false], ["untracked.txt", 1, true]]);
  assert.equal(JSON.parse(stdout).previous, receipt.id);

  box.commit(path, { "same.txt": null });
  assert.deepEqual(changesIn(await look(box, "topic")), ["same.txt -same"]);
  const whole = await look(box, "topic", "--whole");
  assert.deepEqual([whole.scope, changesIn(whole).length], ["whole", 5]);
});

test("a conflict that a rebase resolved is shown as one", async (box) => {
  const path = box.worktree("topic", { "README.md": "ours\n", "same.txt": "same\n" });
  await finishReview(box, ["topic"], []);
  box.commit(box.repo, { "README.md": "theirs\n" });
  box.git(["rebase", "-q", "-Xtheirs", "main"], path);
  const opening = await look(box, "topic");
  assert.deepEqual(
    changesIn(opening),
    ["<<<<<<< your last review", "=======", "theirs", ">>>>>>> the target"].map((line) => `README.md -${line}`),
  );
  assert.match(JSON.stringify(opening.document), /how the conflict was resolved/);
});

test("work that has landed and was changed again is no conflict", async (box) => {
  const path = box.worktree("topic", { "README.md": "ours\n" });
  await finishReview(box, ["topic"], []);
  box.git(["merge", "-q", "topic"]);
  box.commit(box.repo, { "README.md": "later\n" });
  box.git(["rebase", "-q", "main"], path);
  box.commit(path, { "next.txt": "next\n" });
  const opening = await look(box, "topic");
  assert.deepEqual([opening.scope, changesIn(opening)], [undefined, ["next.txt +next"]]);
});

test("rounds follow a renamed branch and file, and do not pass to a new branch of the same name", async (box) => {
  await box.wt(["switch", "--create", "topic"]);
  box.commit(box.pathOf("topic"), { "a.ts": NUMBERED });
  await finishReview(box, ["topic"], [{ file: "a.ts", line: 5, text: "Hm" }]);
  box.commit(box.pathOf("topic"), { "a.ts": null, "b.ts": `// new\n${NUMBERED}` });
  await box.wt(["rename", "topic", "better"]);
  const renamed = (await finishReview(box, ["better"], [])).opening;
  assert.deepEqual([changesIn(renamed), fates(renamed)], [["b.ts +// new"], [["b.ts", 6, false]]]);

  box.env.GIT_COMMITTER_DATE = `${Math.round(Date.now() / 1000) + 60} +0000`;
  await box.wt(["remove", "better", "-D", "--foreground"]);
  await box.wt(["undo", "--yes"]);
  assert.equal((await look(box, "better")).last?.progress, "unchanged");
  await box.wt(["switch", "--create", "topic"]);
  box.commit(box.pathOf("topic"), { "other.txt": "other\n" });
  assert.equal((await look(box, "topic")).last, undefined);
});

test("a damaged copy of the last round costs only the comparison", async (box) => {
  const path = box.worktree("topic", { "a.txt": "one\n", "b.txt": "two\n" });
  const { receipt } = await finishReview(box, ["topic"], [{ file: "a.txt", line: 1, text: "Hm" }]);
  Deno.removeSync(`${box.repo}/.git/wt/reviews/rounds/${receipt.id}/pack`, { recursive: true });
  box.commit(path, { "b.txt": "three\n" });
  const { opening, stderr, code } = await finishReview(box, ["topic"], []);
  assert.match(stderr, /Could not compare with the last review/);
  assert.deepEqual([code, changesIn(opening), fates(opening)], [0, ["a.txt +one", "b.txt +three"], [[
    "a.txt",
    1,
    false,
  ]]]);
});
