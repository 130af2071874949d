import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import type { ChangedFile, Token } from "../../../lib/features/review/model.ts";
import { finishReview, startReview } from "../../support/review.ts";
import { PROJECT, read, test, write } from "../../support/sandbox.ts";
import { snapshot } from "../../support/scenes.ts";

/** `fetch` would not send another Host. */
async function statusOf(url: string, method: string, headers: Record<string, string>) {
  const { hostname, port, host, pathname } = new URL(url);
  using connection = await Deno.connect({ hostname, port: Number(port) });
  const body = '{"verdict":"approved"}';
  const lines = Object.entries({ host, "content-length": body.length, ...headers }).map((pair) => pair.join(": "));
  await connection.write(new TextEncoder().encode([`${method} ${pathname} HTTP/1.1`, ...lines, "", body].join("\r\n")));
  const start = new Uint8Array(12);
  await connection.read(start);
  return Number(new TextDecoder().decode(start).slice(9));
}

test("a review shows every kind of change, answers only its own page, and is kept", async (box) => {
  box.commit(box.repo, {
    "a.ts": "/* one\ntwo */\n-- gone\nlet a = '<b>';",
    old: "same\n",
    link: "file\n",
    run: "",
    crlf: "a\n",
  });
  const cwd = box.worktree("topic", { old: null, "new\nname": "same\n", link: null, empty: "x" });
  write(`${cwd}/a.ts`, "/* one\ntwo */\ndiff --git ```\nlet a = '<b>';");
  for (const [name, text] of Object.entries({ binary: "\0", crlf: "a\r\n", empty: "" })) write(`${cwd}/${name}`, text);
  Deno.symlinkSync("a.ts", `${cwd}/link`);
  Deno.chmodSync(`${cwd}/run`, 0o755);
  box.git(["config", "diff.noprefix", "true"]);
  const before = snapshot(box, cwd);
  await using review = await startReview(box, ["review", "topic"]);
  const { url, call } = review;
  const files: ChangedFile[] = (await call("GET", "review")).document.files;
  assert.deepEqual(
    files.map(({ path, status, added, deleted, notes }) => `${path} ${status} +${added} -${deleted} ${notes}`),
    [
      "a.ts modified +1 -1 ",
      "binary added +0 -0 Not shown: the file is binary, or larger than 20 MB.",
      "crlf modified +1 -1 Line ends change between LF and CRLF.",
      "empty added +0 -0 The file is empty.",
      "link modified +1 -1 It was a plain file, and is now a symlink.",
      "new\nname renamed +0 -0 The content is the same.",
      "run modified +0 -0 It was a plain file, and is now an executable file.",
    ],
  );
  assert.deepEqual(files[4].rows.map((row) => row.old ?? row.new), [undefined, 1, undefined, 1]);
  const colours: string[][][] = await call("GET", "colours/0");
  assert.deepEqual(colours.map((line) => line.map(([text]) => text).join("")), files[0].rows.map(({ text }) => text));
  assert.deepEqual(colours[2], [["two */", "hljs-comment"]]);

  assert.equal(await statusOf(`${url}review`, "GET", {}), 200);
  assert.equal(await statusOf(new URL("/review", url).href, "GET", {}), 403);
  assert.equal(await statusOf(url.replace(/.\/$/, "x/submit"), "POST", {}), 403);
  assert.equal(await statusOf(`${url}review`, "GET", { host: "example.com" }), 403);
  for (const origin of ["http://example.com", "null"]) {
    assert.equal(await statusOf(`${url}submit`, "POST", { origin }), 403);
  }
  await box.refuses(["review", "topic"], /being reviewed already/);

  assert.match(await call("POST", "submit", { verdict: "changes_requested" }), /^400 Say what/);
  assert.match(
    await call("PUT", "comments/a", { file: "a.ts", side: "new", line: 1, end_line: 1e9, text: "" }),
    /^400/,
  );
  await call("PUT", "comments/a", { file: "a.ts", side: "new", line: 2, end_line: 3, text: "Why \x1b[2J?" });
  await call("PUT", "comments/b", { file: "a.ts", side: "old", line: 3, text: "Keep" });
  for (const [order, text] of [["tab 2", "Newer"], ["tab 1", "Older"]]) {
    await (await fetch(`${url}summary`, {
      method: "PUT",
      headers: { "wt-order": order },
      body: JSON.stringify({ text }),
    })).text();
  }
  assert.equal((await call("GET", "review")).draft.summary, "Newer");
  await call("PUT", "comments/c", { file: "binary", side: "new", text: " " });
  const { id } = await call("POST", "submit", { verdict: "changes_requested" });
  const { code, stdout } = await review.result;
  assert.equal(code, 3);
  assert.ok(stdout.includes("## 1. `a.ts:2-3`\n\n````\ntwo */\ndiff --git ```\n````\n\nWhy \\u{1b}[2J?\n"), stdout);
  assert.match(stdout, /## 2\. `a.ts:3` \(deleted lines.*\n\n```\n-- gone\n```\n\nKeep\n$/);
  await assert.rejects(fetch(url));
  assert.deepEqual(snapshot(box, cwd), before);
  assert.equal((await box.wt(["review", "--show", id])).stdout, stdout);
  assert.match((await box.wt(["review", "--list"])).stdout, new RegExp(`${id} +now +changes +2 +topic`));
});

test("a draft outlives its process, and follows its lines", async (box) => {
  write(
    `${box.repo}/plan.md`,
    "# Plan\r\n\r\n- one\r\n- two\r\n\r\n![x](http://example.com/x) <i>[y](javascript:z)\r\n",
  );
  await using first = await startReview(box, ["review", "plan.md"]);
  const { html } = (await first.call("GET", "review")).document;
  assert.match(html, /<li data-line="4" data-end-line="4">two/);
  assert.doesNotMatch(html, /<img|<i>|href="javascript/);
  for (const line of [3, 4]) {
    await first.call("PUT", `comments/${line}`, { file: "plan.md", side: "new", line, text: "Hm" });
  }
  Deno.kill(first.pid, "SIGINT");
  const { code, stderr } = await first.result;
  assert.deepEqual([code, /Kept your draft of 2 comments/.test(stderr)], [130, true]);

  write(`${box.repo}/plan.md`, "- two\n");
  await using second = await startReview(box, ["review", "./plan.md", "--format=json"]);
  await second.call("POST", "submit", { verdict: "approved" });
  const result = await second.result;
  const common = { file: "plan.md", side: "new", text: "Hm" };
  assert.deepEqual([result.code, JSON.parse(result.stdout).comments], [0, [
    { ...common, line: 1, end_line: 1, quote: "- two" },
    { ...common, line: 3, end_line: 3, quote: "- one", outdated: true },
  ]]);
});

test("what cannot be reviewed or shown is refused, and version 1 is read", async (box) => {
  await box.refuses(["review"], /no changes to review/);
  await box.refuses(["review", "nonesuch.md"], /no such file/);
  for (const text of ["x\n".repeat(100_001), `${"x".repeat(11e6)}\n`]) {
    for (const name of ["one", "two"]) write(`${box.repo}/${name}`, text);
    await box.refuses(["review"], /too large to review: the limits are 100000 lines and 20 MB/);
  }
  await box.refuses(["review", "one"], /too large/);
  const folder = `${box.repo}/.git/wt/reviews`;
  write(
    `${folder}/a.json`,
    `{"version":1,"id":"a","time":"2026-01-01T00:00:00.000Z","kind":"diff","name":"topic","verdict":"approved","summary":"Fine","comments":[{"file":"f","side":"new","line":null,"end_line":null,"quote":"","text":"Drop"}]}`,
  );
  write(`${folder}/b.json`, "{");
  write(`${folder}/c.json`, '{"version":2}');
  assert.match(
    (await box.wt(["review", "--show", "a"])).stdout,
    /`topic`: approved[^]*Fine[^]*`f` \(the whole file\)\n\nDrop/,
  );
  assert.match((await box.wt(["review", "--list"])).stderr, /newer wt[^]*b.json is damaged[^]*1 finished review/);
  await box.refuses(["review", "--show", "../reviews/a"], /no review/);
});

test("the plan hook is silent until it is turned on, and then answers with the verdict", async (box) => {
  const hook = ["config", "plugins", "claude", "hook"];
  const tool_input = { plan: "# Plan\n\nStep one\n" };
  const input = JSON.stringify({ hook_event_name: "PreToolUse", cwd: box.repo, tool_name: "ExitPlanMode", tool_input });
  assert.equal((await box.wt(hook, { input })).stdout, "");
  write(box.userConfig, "[review]\nplans = true\n");
  const answers = [];
  for (const verdict of ["changes_requested", "approved"]) {
    await using review = await startReview(box, hook, { input });
    await review.call("PUT", "comments/a", { file: "plan", side: "new", line: 3, text: "Smaller" });
    await review.call("POST", "submit", { verdict });
    const { code, stdout } = await review.result;
    assert.equal(code, 0);
    answers.push(JSON.parse(stdout).hookSpecificOutput);
  }
  const [denied, allowed] = answers;
  assert.deepEqual([denied.permissionDecision, allowed.permissionDecision, allowed.updatedInput], [
    "deny",
    "allow",
    tool_input,
  ]);
  for (const text of [denied.permissionDecisionReason, allowed.additionalContext]) {
    assert.match(text, /Step one[^]*Smaller/);
  }
});

test("a review and a draft of the first release open whole", async (box) => {
  const [fixture, id] = [`${PROJECT}/tests/fixtures/reviews-1`, "0my28rohz-77df"];
  // The branch is older than its review.
  box.env.GIT_COMMITTER_DATE = "2020-01-01T00:00:00Z";
  box.worktree("topic", { "README.md": "goodbye\n", "a.txt": "zero\none\ntwo\nthree\n" });
  cpSync(fixture, `${box.repo}/.git/wt/reviews`, { recursive: true });
  assert.equal((await box.wt(["review", "--show", id])).stdout, read(`${fixture}/printed.txt`));
  assert.deepEqual(await box.json(["review", "--list"]), [JSON.parse(read(`${fixture}/${id}.json`))]);

  const { opening: { last }, stdout } = await finishReview(box, ["topic", "--format=json"], []);
  assert.deepEqual([last.progress, last.summary], ["unknown", "Nearly"]);
  assert.deepEqual(last.comments.map(({ now }: { now: object }) => Object.values(now).join()), [
    "README.md,old,1,1",
    "a.txt,new,,",
    "a.txt,new,3,4",
  ]);
  const { summary, comments, previous } = JSON.parse(stdout);
  assert.deepEqual([summary, previous, comments], ["Unfinished", id, [
    { file: "README.md", side: "old", line: 1, end_line: 1, text: "Still gone", quote: "hello" },
    { file: "a.txt", side: "new", line: 2, end_line: 2, text: "Half a thou", quote: "one" },
  ]]);
});

test("generated files are known by name, attribute or heading, with or without a worktree", async (box) => {
  const files = {
    ".gitattributes": "api/* linguist-generated\nkept.lock -linguist-generated\n",
    "a.min.js": "x\n",
    "api/client.ts": "x\n",
    "kept.lock": "x\n",
    "notes.md": "These are generated, so do not edit them.\n",
    "table.go": "// Code generated by a tool. DO NOT EDIT.\n",
    "web/package-lock.json": "{}\n",
  };
  const path = box.worktree("topic", files);
  for (const subject of ["topic", box.git(["rev-parse", "HEAD"], path)]) {
    await using review = await startReview(box, ["review", subject]);
    assert.deepEqual(
      (await review.call("GET", "review")).document.files.map(({ generated = "" }: ChangedFile) => generated),
      ["", "minified", "generated", "", "", "generated", "lock file"],
    );
  }
});

test("changed words are marked against the likest line, and never cut a character", async (box) => {
  box.commit(box.repo, { "a.txt": "call(one, two)\nthe team 👩‍💻 works\nabc\n" });
  box.worktree("topic", { "a.txt": "something else\ncall(one, three)\nthe team 👩‍🔬 works\nxyz\n" });
  await using review = await startReview(box, ["review", "topic"]);
  const lines: Token[][] = await review.call("GET", "colours/0");
  assert.deepEqual(
    lines.slice(1).map((line) => line.filter(([, classes]) => classes === "changed").map(([text]) => text).join("|")),
    ["two", "👩‍💻", "", "", "three", "👩‍🔬", ""],
  );
});
