import { join } from "node:path";
import { type Browser, launchBrowser, reviewAddress } from "../tests/support/browser.ts";
import type { Measurement } from "./case.ts";
import { warmMedian } from "./measure.ts";
import { countingGit, residentPeak, time } from "./probes.ts";
import { type Argv, finish, type Place, run, shell, start } from "./process.ts";
import type { Workspace } from "./workspace.ts";

const LINES = 20_000;

/** Makes a branch that adds `LINES` lines of TypeScript, and its worktree. */
async function addChange(space: Workspace, branch: string, files: number): Promise<void> {
  const cwd = `${space.cwd}.${branch}`;
  await run(["git", "worktree", "add", "-q", "-b", branch, cwd, "main"], space);
  const line = (_: unknown, n: number): string =>
    `export const value${n}: number = measure("line ${n}", ${n}); // ok\n`;
  const text = Array.from({ length: LINES / files }, line).join("");
  for (let file = 0; file < files; file++) Deno.writeTextFileSync(join(cwd, `added-${file}.ts`), text);
  await run(shell("git add -A; git commit -qm Add"), { ...space, cwd });
}

/** Times from starting wt until a click on a line has opened a comment box, then approves. The browser is running. */
async function review(browser: Browser, argv: Argv, place: Place): Promise<{ usable: number; megabytes?: number }> {
  const page = await browser.newPage({ viewport: { width: 1600, height: 1000 } });
  const address = Promise.withResolvers<string>();
  const began = performance.now();
  const child = start(argv, place);
  const finished = finish(argv, child, (output) => {
    const url = reviewAddress(output);
    if (url) address.resolve(url);
  });
  try {
    await page.goto(await Promise.race([address.promise, finished]), { waitUntil: "commit" });
    await page.locator(".gutter").first().click();
    await page.locator(".card textarea").waitFor();
    const usable = performance.now() - began;
    await page.locator(".hljs-keyword").first().waitFor();
    const megabytes = await residentPeak(child.pid);
    await page.locator("#approve").click();
    await finished;
    return { usable, megabytes };
  } catch (error) {
    child.kill();
    await finished.catch(() => {});
    throw error;
  } finally {
    await page.close();
  }
}

export async function measureReview(space: Workspace, runs: number, files: number): Promise<Measurement> {
  const branch = `review-${files}`;
  await addChange(space, branch, files);
  const argv = shell(`exec ${space.wt} review ${branch} --no-open 2>&1`);
  const browser = await launchBrowser(await run(shell("command -v chromium"), space));
  try {
    const [wt, deno]: [number[], number[]] = [[], []];
    for (let round = 0; round <= runs; round++) {
      deno.push(await time(space.emptyScript, space));
      wt.push((await review(browser, argv, space)).usable);
    }
    const counter = countingGit(space, space);
    const { megabytes } = await review(browser, argv, counter.place);
    return { wt: warmMedian(wt), deno: warmMedian(deno), gitProcesses: counter.calls(), megabytes };
  } finally {
    await browser.close();
    await run(["git", "worktree", "remove", "--force", `${space.cwd}.${branch}`], space);
    await run(["git", "branch", "-qD", branch], space);
  }
}
