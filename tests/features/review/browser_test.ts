import assert from "node:assert/strict";
import { join } from "node:path";
import {
  assertOnlyText,
  browserTest,
  button,
  closeBrowser,
  commentOn,
  MARKUP,
  openReview,
  places,
  press,
  reload,
  rows,
} from "../../support/review_page.ts";
import { finishReview, NUMBERED } from "../../support/review.ts";
import { eventually, write } from "../../support/sandbox.ts";

Deno.test.afterAll(closeBrowser);

browserTest("comments on a diff survive a reload and reach stdout, and markup stays text", async (box) => {
  const odd = "<img src=x>\u202e.html";
  box.worktree("topic", { [odd]: `${MARKUP}\n\u202eback\n${"x".repeat(500_000)}\n`, "a.ts": NUMBERED, "0.bin": "\0" });
  await using review = await openReview(box, ["topic"]);
  const { page } = review;
  await page.getByRole("heading", { name: "<img src=x>\\u{202e}.html" }).waitFor();
  await page.locator(".row", { hasText: MARKUP }).waitFor();
  await page.locator(".row", { hasText: "\\u{202e}back" }).waitFor();
  await button(page, "Show more: 498,000 characters left").waitFor();

  await button(page, "Request changes").click();
  await page.getByText("Say what should change").waitFor();
  await page.keyboard.insertText("Nearly there");
  await button(page, "Comment on the file 0.bin").click();
  await page.keyboard.insertText("Why a binary?");

  await page.getByRole("navigation").getByRole("button", { name: "a.ts" }).click();
  await page.locator(".hljs-keyword").first().waitFor();
  await button(page, "Comment on added line 6").dragTo(button(page, "Comment on added line 4"));
  await page.keyboard.insertText(MARKUP);
  await button(page, "Comment on added line 10").click();
  await button(page, "Comment on added line 12").click({ modifiers: ["Shift"] });
  await page.keyboard.insertText("Second thoughts");
  const second = page.getByRole("group", { name: "lines 10–12" });
  for (const name of ["Delete", "Undo delete"]) await second.getByRole("button", { name }).click();

  await reload(page);
  assert.equal(await commentOn(page, "a.ts, lines 4–6").inputValue(), MARKUP);
  assert.equal(await commentOn(page, "a.ts, lines 10–12").inputValue(), "Second thoughts");
  assert.equal(await page.getByLabel("Summary").inputValue(), "Nearly there");
  await second.getByRole("button", { name: "Delete" }).click();
  await assertOnlyText(page);
  await button(page, "Request changes").click();
  await page.getByRole("heading", { name: "Changes requested" }).waitFor();

  const { code, stdout } = await review.result;
  assert.equal(code, 3);
  assert.match(stdout, /Nearly there[^]*`0\.bin`[^]*Why a binary\?[^]*`a\.ts:4-6`[^]*line4 = 4;\n.*\n.*line6 = 6;/);
  assert.ok(stdout.includes(MARKUP) && !stdout.includes("Second thoughts"));
  assert.doesNotMatch(await page.locator("#finished").innerText(), /sent/);
  const [, ...again] = (await page.locator("#again").innerText()).split(" ");
  assert.equal((await box.wt(again)).stdout, stdout);
  assert.deepEqual(review.problems, []);
});

browserTest("a plan takes comments on its innermost blocks, on a narrow screen too", async (box) => {
  write(join(box.repo, "plan.md"), `# Plan\n\nFirst this,\nthen that.\n\n- outer\n  - inner\n\n${MARKUP}\n`);
  await using review = await openReview(box, ["plan.md", "--format=json"], { width: 400 });
  const { page } = review;
  await page.getByText(MARKUP).waitFor();
  await page.getByText("First this").click();
  await page.keyboard.insertText("In which order?");
  await page.getByText("inner").click();
  await page.keyboard.insertText("Too deep");
  await reload(page);
  assert.equal(await commentOn(page, "plan.md, lines 3–4").inputValue(), "In which order?");
  await assertOnlyText(page);
  await button(page, "Approve").click();

  const { code, stdout } = await review.result;
  assert.equal(code, 0);
  assert.deepEqual(places(stdout), [["plan.md", "new", 3, 4, "In which order?"], ["plan.md", "new", 7, 7, "Too deep"]]);
  assert.deepEqual(review.problems, []);
});

browserTest("typing outlives a closed tab and Ctrl-C, and can be copied when wt is gone", async (box) => {
  const path = box.worktree("topic", { "a.txt": "one\n", "b.txt": "two\n" });
  {
    await using first = await openReview(box, ["topic"]);
    await press(first.page, "j n j c");
    await first.page.keyboard.insertText("About b");
    await button(first.page, "Comment on added line 1").first().click();
    await first.page.keyboard.type("I was about to sa");
    const url = first.page.url();
    await first.page.close();
    await eventually("it is saved", async () => (await (await fetch(`${url}review`)).text()).includes("about to sa"));
  }
  box.commit(path, { "b.txt": null });
  await using second = await openReview(box, ["topic"]);
  const { page } = second;
  const comment = commentOn(page, "a.txt, line 1");
  assert.equal(await comment.inputValue(), "I was about to sa");
  const outdated = page.getByRole("region", { name: "Written on an earlier version" });
  assert.equal(await outdated.locator(".quote").innerText(), "two");
  assert.equal(await outdated.getByRole("textbox").inputValue(), "About b");

  await second.interrupt();
  await comment.fill("I was about to say more");
  await page.getByText("wt review is no longer running").waitFor();
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await button(page, "Copy my comments").click();
  await button(page, "Copied").waitFor();
  assert.match(
    await page.evaluate<string>("navigator.clipboard.readText()"),
    /a\.txt, line 1:\nI was about to say more/,
  );
});

browserTest("a review needs only the keyboard", async (box) => {
  box.worktree("topic", { "README.md": "goodbye\n", "a.ts": NUMBERED });
  await using review = await openReview(box, ["topic", "--format=json"]);
  const { page } = review;
  await press(page, "?");
  await page.getByRole("dialog", { name: "Keys" }).waitFor();
  for (
    const [keys, text] of [
      ["Escape j j c", "Keep"],
      ["Escape ArrowDown Shift+ArrowUp Enter", "Both sides"],
      ["Control+Enter n j j Shift+J Shift+J c", "Three lines"],
      ["Escape [ [ e End", " this"],
      ["Escape s", "By keyboard"],
    ] as const
  ) {
    await press(page, keys);
    await page.keyboard.insertText(text);
  }
  await press(page, "Tab Enter");

  const { code, stdout } = await review.result;
  assert.equal(code, 3);
  assert.equal(JSON.parse(stdout).summary, "By keyboard");
  assert.deepEqual(places(stdout).sort(), [
    ["README.md", "new", 1, 1, "Both sides"],
    ["README.md", "old", 1, 1, "Keep this"],
    ["a.ts", "new", 2, 4, "Three lines"],
  ]);
  assert.deepEqual(review.problems, []);
});

browserTest("context expands and takes comments, in one column and in two", async (box) => {
  box.commit(box.repo, { "a.ts": NUMBERED });
  const changed = NUMBERED.replace("line50 = 50;", "line50 = fifty;\n// more").replace("const line200 = 200;\n", "");
  box.worktree("topic", { "a.ts": changed });
  await using review = await openReview(box, ["topic", "--format=json"]);
  const { page } = review;
  const numbersOf = (text: string) => page.locator(".row", { hasText: text }).locator(".gutter span").allInnerTexts();
  await page.locator(".added .changed").waitFor();
  assert.deepEqual(await page.locator(".changed").allInnerTexts(), ["50", "fifty"]);

  await button(page, "Show lines 27–46").click();
  await button(page, "Comment on line 30").click();
  await page.keyboard.insertText("Above");
  await button(page, "Show lines 55–74").click();
  await button(page, "Show lines 75–94").waitFor();
  await press(page, "Enter");
  await button(page, "Comment on line 90").waitFor();
  assert.deepEqual(await numbersOf("line89 ="), ["89", "90", ""]);
  await button(page, "Show lines 204–300").click();
  await page.getByText("line300").scrollIntoViewIfNeeded();
  await button(page, "Comment on line 300").click();
  await page.keyboard.insertText("Below");

  await reload(page);
  assert.equal(await commentOn(page, "a.ts, line 30").inputValue(), "Above");
  await button(page, "Side by side").click();
  await button(page, "Comment on deleted line 50").click();
  await page.keyboard.insertText("Left");
  const offset = async () => {
    const [left, right] = await Promise.all(
      ["deleted", "added"].map((kind) => page.locator(`.${kind}`).first().boundingBox()),
    );
    if (!left || !right) return {};
    return { beside: left.y === right.y && left.x < right.x, above: left.x === right.x && left.y < right.y };
  };
  assert.ok((await offset()).beside);
  await page.setViewportSize({ width: 600, height: 800 });
  await eventually("it is one column", async () => (await offset()).above);
  await page.keyboard.insertText(" side");
  await page.setViewportSize({ width: 1400, height: 800 });
  await reload(page);
  await commentOn(page, "a.ts, line 300").waitFor();
  assert.ok((await offset()).beside);

  // The keys pass over a gap, and open it.
  await commentOn(page, "a.ts, line 30").click();
  await press(page, "Escape j j j j");
  assert.deepEqual(await rows(page, "selected"), ["const line47 = 47;"]);
  await press(page, "x");
  await button(page, "Comment on line 46").waitFor();
  await press(page, "k");
  assert.deepEqual(await rows(page, "selected"), ["const line46 = 46;"]);
  await button(page, "Approve").click();
  const { comments } = JSON.parse((await review.result).stdout);
  assert.deepEqual(comments.map(({ side, quote, text }: Record<string, string>) => [side, quote, text]), [
    ["new", "const line30 = 30;", "Above"],
    ["old", "const line50 = 50;", "Left side"],
    ["new", "const line300 = 300;", "Below"],
  ]);
  assert.deepEqual(review.problems, []);
});

browserTest("files collapse and stay viewed, and a second round shows the first one's comments", async (box) => {
  const path = box.worktree("topic", {
    "a.txt": "one\n",
    "b.txt": "two\n",
    "c.txt": "three\n",
    "yarn.lock": "locked\n",
  });
  {
    await using first = await openReview(box, ["topic"]);
    const { page } = first;
    const shown = (...lines: string[]) =>
      eventually(`it shows ${lines}`, async () => String(await rows(page, "added")) === String(lines));
    await shown("one", "two", "three");
    await button(page, "Lines of yarn.lock").click();
    for (const index of [0, 1]) {
      await button(page, "Comment on added line 1").nth(index).click();
      await page.keyboard.insertText(index === 0 ? "Louder" : MARKUP);
    }
    await press(page, "Escape v");
    await page.getByRole("checkbox", { name: "Viewed a.txt" }).click();
    await shown("three", "locked");
    await reload(page);
    await page.getByText("2 of 4 viewed").waitFor();
    await shown("three");
    await button(page, "Request changes").click();
    await first.result;
  }
  box.commit(path, { "a.txt": "ONE\n" });
  await using second = await openReview(box, ["topic", "--format=json"]);
  const { page } = second;
  await button(page, "Comment on deleted line 1").click();
  await page.keyboard.insertText("Or not");
  assert.deepEqual([await rows(page, "deleted"), await rows(page, "added")], [["one"], ["ONE"]]);
  assert.match(await page.getByRole("note").innerText(), /lines changed\s+one\s+Louder/);
  const ignored = page.getByRole("listitem").filter({ hasText: MARKUP });
  assert.match(await ignored.innerText(), /b\.txt, line 1\s+lines not changed/);
  for (const _ of [1, 2]) await ignored.getByRole("button", { name: "Ask again" }).click();
  await assertOnlyText(page);

  await button(page, "Everything").click();
  await page.getByText("1 of 4 viewed").waitFor();
  await page.locator(".file", { hasText: "a.txt" }).getByText("changed since viewed").waitFor();
  const elsewhere = page.getByRole("region", { name: "On lines that are not shown here" });
  assert.equal(await elsewhere.getByRole("textbox").inputValue(), "Or not");
  await button(page, "Request changes").click();
  const { stdout } = await second.result;
  assert.deepEqual(places(stdout), [["a.txt", "old", 1, 1, "Or not"], ["b.txt", "new", 1, 1, MARKUP]]);
  assert.equal(JSON.parse(stdout).comments[0].since, true);
  assert.deepEqual(second.problems, []);
});

browserTest("of 20,000 lines, only those near the window are drawn", async (box) => {
  box.worktree("topic", { "a.txt": Array.from({ length: 20_000 }, (_, index) => `line ${index + 1}\n`).join("") });
  await using review = await openReview(box, ["topic"]);
  const { page } = review;
  await press(page, "End");
  await button(page, "Comment on added line 20000").click();
  await commentOn(page, "a.txt, line 20000").waitFor();
  assert.ok(await page.locator(".row").count() < 10_000);
});

browserTest("a plan outside a repository has tasks and a second round, and says that it was not sent", async (box) => {
  const plan = (step: string) => write(join(box.home, "plan.md"), `# Plan\n\nWhy\n\n- [x] done\n- [ ] ${step}\n`);
  plan(`wait ${MARKUP}`);
  await finishReview(box, ["plan.md"], [{ file: join(box.home, "plan.md"), line: 6, text: "How long?" }], box.home);
  plan("wait a second");
  await using review = await openReview(box, ["plan.md", "--send"], { cwd: box.home });
  const { page } = review;
  const tasks = await page.getByRole("checkbox").all();
  assert.deepEqual(await Promise.all(tasks.map((task) => task.isChecked())), [true, false]);
  assert.match(await page.locator(".edited").innerText(), /^wait a second[^]*How long\?/);
  assert.equal(await page.locator("del").innerText(), `- [ ] wait ${MARKUP}`);
  await assertOnlyText(page);
  assert.ok(await page.getByText("Why").isHidden());
  await button(page, "Show 1 unchanged passage").click();
  await page.getByText("Why").click();
  await page.keyboard.insertText("Say more");
  await page.getByText(/can only be saved.*has no agent/).waitFor();
  await button(page, "Request changes").click();
  await page.getByText(/saved, but did not reach the agent.*has no agent/).waitFor();
  assert.doesNotMatch(await page.locator("body").innerText(), /sent/);
  const { code, stdout } = await review.result;
  assert.deepEqual([code, stdout.includes("Say more")], [4, true]);
  assert.equal((await box.json(["review", "--list"], { cwd: box.home })).length, 2);
  assert.deepEqual(review.problems, []);
});
