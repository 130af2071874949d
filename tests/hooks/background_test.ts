import assert from "node:assert/strict";
import { awaiting, eventuallyNoted, PROJECT_FILE } from "../support/hooks.ts";
import { eventually, exists, quote, read, test, write } from "../support/sandbox.ts";
import { Terminal } from "../support/terminal.ts";

function shows(path: string, pattern: RegExp) {
  return eventually(`${path} shows ${pattern}`, () => exists(path) && pattern.test(read(path)));
}

test("background hooks hold no pipe, run at once, and log by branch, author, type and name", async (box) => {
  write(
    box.userConfig,
    `post-switch = [{ bad = 'exit 3' }, { skipped = 'echo ran' }]
[post-start]
slow = '${awaiting("go")}; echo out; echo err >&2'
quick = 'cat'
typo = 'echo {{ brunch }}'`,
  );
  write(`${box.repo}/${PROJECT_FILE}`, `post-start.mine = 'echo {{ branch }}'`);
  await box.wt(["switch", "-c", "a", "--yes"]);
  const logs = `${box.repo}/.git/wt/logs/a`;
  await shows(`${logs}/user/post-start/quick.log`, /"hook_name":"quick"/);
  await shows(`${logs}/user/post-start/typo.log`, /brunch/);
  await shows(`${logs}/project/post-start/mine.log`, /^a\n$/);
  await shows(`${logs}/user/post-switch/bad.log`, /exit code 3/);
  assert.equal(read(`${logs}/user/post-switch/skipped.log`), "");
  write(`${box.home}/go`, "");
  await shows(`${logs}/user/post-start/slow.log`, /^out\nerr\n$/);
});

test("a background hook outlives the terminal", async (box) => {
  write(box.userConfig, `post-start = '${awaiting("go")}; echo alive >>~/notes'`);
  const terminal = await Terminal.start(box, ["sh", "-c", "wt switch -c a; echo returned; read line"]);
  await terminal.waitFor("returned").finally(() => terminal.dispose());
  write(`${box.home}/go`, "");
  assert.deepEqual(await eventuallyNoted(box, 1), ["alive"]);
}, { needs: ["tmux"] });

test("a dev server answers on its branch's port after wt has returned", async (box) => {
  const server = `Deno.serve({ hostname: "127.0.0.1", port: +Deno.args[0] }, () => new Response(Deno.cwd()));
    setInterval(() => Deno.stat(Deno.env.get("HOME")).catch(() => Deno.exit()), 100);`;
  box.program("serve", `echo $1 >>~/notes; exec ${quote(Deno.execPath())} eval ${quote(server)} "$1"`);
  write(box.userConfig, `post-start.server = 'serve {{ branch | hash_port }}'`);
  // A name of its own keeps two test runs off each other's port.
  const branch = `server-${Deno.pid}`;
  await box.wt(["switch", "-c", branch]);
  const [port] = await eventuallyNoted(box, 1);
  await shows(`${box.repo}/.git/wt/logs/${branch}/user/post-start/server.log`, /Listening/);
  assert.equal(await (await fetch(`http://127.0.0.1:${port}`)).text(), box.pathOf(branch));
});

test("commands.jsonl notes each command without credentials, and is rotated", async (box) => {
  const log = `${box.repo}/.git/wt/logs/commands.jsonl`;
  const old = "{}\n".repeat(400_000);
  write(log, old);
  write(box.userConfig, `[pre-switch]\na = ': https://me:secret@example.com/{{ branch }}'\nb = 'exit 2'`);
  await box.tryWt(["switch", "main"]);
  const entries = read(log).trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(Object.keys(entries[0]), ["ts", "wt", "label", "cmd", "exit", "dur_ms"]);
  assert.deepEqual(entries.map(({ wt, label, cmd, exit }) => [wt, label, cmd, exit]), [
    ["wt switch main", "pre-switch user:a", ": https://***@example.com/main", 0],
    ["wt switch main", "pre-switch user:b", "exit 2", 2],
  ]);
  assert.ok(read(`${log}.old`) === old);
});
