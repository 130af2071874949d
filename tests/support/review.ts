import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, type Options, read, type Sandbox, write } from "./sandbox.ts";

export const NUMBERED = Array.from({ length: 300 }, (_, index) => `const line${index + 1} = ${index + 1};\n`).join("");

let started = 0;

/** Starts a wt that opens a review, with a browser that only notes the address. Disposing ends it if it still runs. */
export async function startReview(box: Sandbox, args: string[], options: Options = {}) {
  const note = join(box.root, `address-${started++}`);
  write(`${note}.sh`, `#!/bin/sh\necho "$1" >'${note}'\n`, 0o755);
  const { pid, result } = box.start(join(box.bin, "wt"), args, {
    ...options,
    env: { BROWSER: `${note}.sh`, ...options.env },
  });
  let ended: string | undefined;
  result.then(({ stderr }) => ended = stderr);
  const url = await eventually("the browser is started", () => {
    assert.equal(ended, undefined);
    return exists(note) && read(note).trim();
  }) as string;
  return {
    url,
    pid,
    result,
    async call(method: string, path: string, body?: unknown) {
      const response = await fetch(url + path, { method, body: JSON.stringify(body) });
      const text = await response.text();
      return response.ok ? JSON.parse(text) : `${response.status} ${text}`;
    },
    async [Symbol.asyncDispose]() {
      if (ended === undefined) Deno.kill(pid, "SIGKILL");
      await result;
    },
  };
}

/** Reviews something from start to end. Comments ask for changes, and none approves. */
export async function finishReview(box: Sandbox, args: string[], comments: Record<string, unknown>[], cwd = box.repo) {
  await using review = await startReview(box, ["review", ...args], { cwd });
  const opening = await review.call("GET", "review");
  for (const [id, comment] of comments.entries()) {
    assert.equal((await review.call("PUT", `comments/${id}`, { side: "new", ...comment })).text, comment.text);
  }
  const receipt = await review.call("POST", "submit", {
    verdict: comments.length > 0 ? "changes_requested" : "approved",
  });
  return { opening, receipt, ...await review.result };
}
