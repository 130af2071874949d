// The review page, in a real browser.
import assert from "node:assert/strict";
import { join } from "node:path";
import { type Browser, launchBrowser, type Page, reviewAddress } from "./browser.ts";
import { eventually, findProgram, read, type Sandbox, test, write } from "./sandbox.ts";

export const MARKUP = `<img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;

let browser: Browser | undefined;

/** For `Deno.test.afterAll`: a file's tests share one browser. */
export const closeBrowser = () => browser?.close();

/** Starts `wt review` and opens its page. `problems` collects errors, and requests to anywhere else. */
export async function openReview(box: Sandbox, args: string[], { width = 1400, cwd = box.repo } = {}) {
  const log = join(box.root, "stderr");
  write(log, "");
  const { pid, result } = box.start("sh", ["-c", 'exec wt review --no-open "$@" 2>"$0"', log, ...args], { cwd });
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

export function browserTest(name: string, body: (box: Sandbox) => Promise<void>) {
  test(name, body, { needs: ["chromium"] });
}

export function button(page: Page, name: string) {
  return page.getByRole("button", { name, exact: true });
}

export function commentOn(page: Page, place: string) {
  return page.getByRole("textbox", { name: `Comment on ${place}`, exact: true });
}

export async function press(page: Page, keys: string) {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

export async function reload(page: Page) {
  await page.getByText("Draft saved").waitFor();
  await page.reload();
}

export async function assertOnlyText(page: Page) {
  assert.equal(await page.locator("body img, body script").count(), 0);
  assert.match(await page.title(), /wt review$/);
}

export function places(stdout: string) {
  const { comments }: { comments: Record<string, unknown>[] } = JSON.parse(stdout);
  return comments.map(({ file, side, line, end_line, text }) => [file, side, line, end_line, text]);
}

/** The rows of one kind that are in sight, as text. */
export function rows(page: Page, kind: string) {
  return page.locator(`.row.${kind}:visible code`).allInnerTexts();
}
