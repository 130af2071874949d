import assert from "node:assert/strict";
import { join } from "node:path";
import { type Browser, launchBrowser, type Page, reviewAddress } from "../../support/browser.ts";
import { eventually, findProgram, read, type Sandbox, test, write } from "../../support/sandbox.ts";

const MARKUP = `<img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;
const NUMBERED = Array.from({ length: 300 }, (_, index) => `const line${index + 1} = ${index + 1};\n`).join("");

let browser: Browser | undefined;
Deno.test.afterAll(() => browser?.close());

/** Starts `wt review` and opens its page. `problems` collects errors, and requests to anywhere else. */
async function openReview(box: Sandbox, args: string[], width = 1400) {
  const log = join(box.root, "stderr");
  write(log, "");
  const { pid, result } = box.start("sh", ["-c", 'exec wt review --no-open "$@" 2>"$0"', log, ...args]);
  let running = true;
  result.then(() => running = false);
  const interrupt = () => {
    if (running) Deno.kill(pid, "SIGINT");
    return result;
  };
  try {
    browser ??= await launchBrowser(findProgram("chromium") ?? "");
    const url = await eventually("the address is printed", () => reviewAddress(read(log)));
    const context = await browser.newContext({ viewport: { width, height: 800 } });
    const page = await context.newPage();
    const problems: string[] = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
    page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
    await page.goto(url);
    await page.locator("[data-stop]").first().waitFor();
    const dispose = async () => void await Promise.all([context.close(), interrupt()]);
    return { page, problems, result, interrupt, [Symbol.asyncDispose]: dispose };
  } catch (error) {
    await interrupt();
    throw error;
  }
}

function browserTest(name: string, body: (box: Sandbox) => Promise<void>) {
  test(name, body, { needs: ["chromium"] });
}

function button(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true });
}

function commentOn(page: Page, place: string) {
  return page.getByRole("textbox", { name: `Comment on ${place}`, exact: true });
}

async function press(page: Page, keys: string) {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

async function reload(page: Page) {
  await page.getByText("Draft saved").waitFor();
  await page.reload();
}

async function assertOnlyText(page: Page) {
  assert.equal(await page.locator("body img, body script").count(), 0);
  assert.match(await page.title(), /wt review$/);
}

function places(stdout: string) {
  const { comments }: { comments: Record<string, unknown>[] } = JSON.parse(stdout);
  return comments.map(({ file, side, line, end_line, text }) => [file, side, line, end_line, text]);
}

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
  const [, ...again] = (await page.locator("#again").innerText()).split(" ");
  assert.equal((await box.wt(again)).stdout, stdout);
  assert.deepEqual(review.problems, []);
});

browserTest("a plan takes comments on its innermost blocks, on a narrow screen too", async (box) => {
  write(join(box.repo, "plan.md"), `# Plan\n\nFirst this,\nthen that.\n\n- outer\n  - inner\n\n${MARKUP}\n`);
  await using review = await openReview(box, ["plan.md", "--format=json"], 400);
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
