import assert from "node:assert/strict";
import { TreeWatch, watchFolders } from "../../../lib/system/folder_watch.ts";
import { eventually, exists, PROJECT, quote, read, test, write } from "../../support/sandbox.ts";
import { Terminal } from "../../support/terminal.ts";

const TMUX = { needs: ["tmux"] };

/** A process that sends the event named by each new file in a folder. It lives until it is killed. */
function startAgent(box, cwd) {
  const inbox = Deno.makeTempDirSync({ dir: box.root });
  write(
    `${inbox}.ts`,
    `import { noteEvent } from ${JSON.stringify(`${PROJECT}/lib/agents/events.ts`)};
    await noteEvent({ program: "claude", session: "s", cwd: Deno.cwd(), signal: Deno.args[0] }, Deno.env.toObject());`,
  );
  const send = `${quote(Deno.execPath())} run -A --no-config --no-lock ${quote(`${inbox}.ts`)}`;
  const script = `while test -d "$0"; do for s in $(ls "$0"); do rm "$0/$s"; ${send} $s; done; sleep 0.1; done`;
  const { pid, result } = box.start("sh", ["-c", script, inbox], { cwd });
  return {
    send: (signal) => write(`${inbox}/${signal}`, ""),
    kill: () => (Deno.kill(pid, "SIGKILL"), result),
  };
}

test("--watch follows files, commits and worktrees, and asks git only about what changed", async (box) => {
  box.commit(box.repo, { ".gitignore": "build/\n*.log\n", "src/deep/a.txt": "a\n" });
  const topic = box.worktree("topic");
  const ignored = [`${box.worktree("idle")}/server.log`, `${box.pathOf("idle")}/build/out`];
  for (const path of ignored) write(path, "");
  box.interceptGit(`echo "$(pwd) $*" >>${box.root}/calls`);
  await using terminal = await Terminal.start(box, ["wt", "list", "--watch"]);
  await terminal.waitFor("Showing 3 worktrees");
  write(`${box.root}/calls`, "");
  for (const path of ignored) write(path, "more\n");
  write(`${topic}/src/deep/a.txt`, "a\nb\n");
  await terminal.waitFor(/topic +!– +\+1 /);
  Deno.mkdirSync(`${topic}/new/er`, { recursive: true });
  write(`${topic}/new/one`, "1\n");
  await terminal.waitFor(/topic +!\?– +\+2 /);
  write(`${topic}/new/er/two`, "1\n2\n");
  await terminal.waitFor(/topic +!\?– +\+4 /);
  box.commit(topic, {}, "All of it");
  await terminal.waitFor(/topic +↑ .*All of it/);
  assert.doesNotMatch(read(`${box.root}/calls`), /repo\.idle .*status/);
  const later = box.worktree("fix/later");
  await terminal.waitFor("fix/later");
  write(`${later}/README.md`, "");
  await terminal.waitFor(/fix\/later +!/);
  Deno.removeSync(later, { recursive: true });
  await terminal.waitFor(/fix\/later +⊟/);
  box.git(["worktree", "prune"]);
  await terminal.waitFor((screen) => !screen.includes("fix/later"));
  await terminal.press("q");
  assert.equal(await terminal.exitCode(), 0);
  assert.deepEqual([await terminal.fact("alternate_on"), await terminal.fact("wrap_flag")], ["0", "1"]);
}, TMUX);

test("--watch rings once when an agent begins to wait, and sees it killed", async (box) => {
  const agent = startAgent(box, box.worktree("topic"));
  await using terminal = await Terminal.start(box, ["wt", "list", "--watch"]);
  await terminal.record(`${box.root}/bytes`);
  const bells = () => read(`${box.root}/bytes`).split("\x07").length - 1;
  agent.send("prompted");
  await terminal.waitFor(/🤖 +working/);
  assert.equal(bells(), 0);
  agent.send("idle");
  await terminal.waitFor(/💬 +waiting/);
  await agent.kill();
  await terminal.waitFor(/topic +_ +done/);
  assert.equal(bells(), 1);
}, TMUX);

test("--watch scrolls, follows a resize, and gives the terminal back after Ctrl-C", async (box) => {
  for (const name of "abcdefg") box.worktree(`topic-${name}`);
  const script = 'stty -g >../before; wt list --watch; echo "code $?"; stty -g >../after';
  await using terminal = await Terminal.start(box, ["sh", "-c", `trap : INT; ${script}; sleep 30`], { rows: 6 });
  assert.doesNotMatch(await terminal.waitFor("1-4 of 8"), /topic-g/);
  await terminal.press("End");
  assert.match(await terminal.waitFor("5-8 of 8"), /topic-g/);
  await terminal.resize(40, 20);
  await terminal.waitFor(/@ main[^]*topic-g[^]*q quit +Showing/);
  await terminal.press("C-c");
  await terminal.waitFor("code 130");
  await eventually(
    "the modes are as before",
    () => exists(`${box.root}/after`) && read(`${box.root}/after`) === read(`${box.root}/before`),
  );
  assert.equal(await terminal.fact("cursor_flag"), "1");
}, TMUX);

test("--watch prints each version on a pipe, and --global takes in new repositories", async (box) => {
  const [json, table] = [`${box.root}/json`, `${box.root}/table`];
  const watchers = [[json, "--format=json"], [table, ""]].map(([file, flag]) => {
    write(file, "");
    return box.start("sh", ["-c", `exec wt list --watch --global ${flag} >>"$0"`, file], { cwd: box.home });
  });
  try {
    const last = () => JSON.parse(read(json).split("\n").at(-2) ?? "null");
    await eventually("an empty list", () => last()?.length === 0);
    await box.wt(["list"]);
    await eventually("the repository", () => last()[0]?.repository.name === "repo");
    write(`${box.repo}/new`, "1\n");
    await eventually("the file", () => last()[0].working_tree.untracked && /repo:main +\?.*\n\n$/.test(read(table)));
    assert(!read(table).includes("\x1b"));
    // The watchers may write their cache into it meanwhile.
    const remove = async () => (await box.run("rm", ["-rf", box.repo], { cwd: box.home })).code === 0;
    await eventually("it is deleted", remove);
    await eventually("it is dropped", () => last().length === 0);
  } finally {
    for (const { pid } of watchers) Deno.kill(pid, "SIGTERM");
  }
  for (const { result } of watchers) assert.equal((await result).code, 143);
});

test("the picker stays current, and filters by state and marker", async (box) => {
  const agent = startAgent(box, box.worktree("alpha"));
  await using terminal = await Terminal.start(box, ["wt", "switch"]);
  await terminal.waitFor("No uncommitted changes");
  write(`${box.repo}/README.md`, "edited meanwhile\n");
  await terminal.waitFor("+edited meanwhile");
  await box.wt(["config", "state", "marker", "set", "review"], { cwd: box.worktree("beta") });
  await terminal.type(":rev");
  await terminal.waitFor(/1\/3[^]*> \+ beta/);
  await terminal.press("C-w");
  await terminal.type(":wait");
  await terminal.waitFor("0/3");
  agent.send("question");
  await terminal.waitFor(/> \+ alpha +_ 💬/);
  await terminal.press("Enter");
  assert.equal(await terminal.exitCode(), 0);
  assert.match(await terminal.screen({ history: true }), /Switched to alpha/);
  await agent.kill();
}, TMUX);

test("the picker with --global previews, removes and enters worktrees of other repositories", async (box) => {
  const shop = `${box.root}/shop`;
  box.git(["clone", "-q", box.repo, shop]);
  for (const name of ["cart", "spare"]) await box.wt(["switch", "-c", name], { cwd: shop });
  await box.wt(["list"]);
  write(`${shop}.cart/README.md`, "in the cart\n");
  await using terminal = await Terminal.start(box, ["wt", "switch", "--global"], { cwd: box.home });
  await terminal.waitFor(/4\/4[^]*> \^ repo:main/);
  await terminal.type("shop:spare");
  await terminal.waitFor("1/4");
  await terminal.press("M-x");
  await terminal.waitFor("0/3");
  assert(!exists(`${shop}.spare`));
  await terminal.press("C-w");
  await terminal.type("cart");
  await terminal.waitFor("+in the cart");
  await terminal.press("Enter");
  assert.equal(await terminal.exitCode(), 0);
  assert.match(await terminal.screen({ history: true }), /Switched to cart at .*shop\.cart/);
}, TMUX);

test("both kinds of watch tell of the chosen folders alone", async (box) => {
  for (const [name, open] of [["own", watchFolders], ["tree", () => new TreeWatch()]]) {
    const root = `${box.root}/${name}`;
    for (const folder of ["chosen", "other"]) Deno.mkdirSync(`${root}/${folder}`, { recursive: true });
    using watch = open();
    assert(watch.add(root) && watch.add(`${root}/chosen`));
    for (const folder of ["other", "chosen"]) write(`${root}/${folder}/file`, "");
    const seen = [];
    await eventually("an event", () => seen.push(...watch.take()));
    assert.deepEqual(seen[0], { folder: `${root}/chosen`, name: "file", isFolder: false });
  }
});

test("a list that is taller than the terminal shows progress, and then only its rows", async (box) => {
  for (const name of "abcdefg") box.worktree(`topic-${name}`);
  box.interceptGit(`case "$*" in *" status "*) until [ -e ${box.root}/go ]; do sleep 0.05; done;; esac`);
  await using terminal = await Terminal.start(box, ["sh", "-c", "wt list; sleep 30"], { rows: 6 });
  await terminal.waitFor("Read 0 of 8 rows");
  await terminal.resize(100, 30);
  write(`${box.root}/go`, "");
  assert.match(await terminal.waitFor("Showing 8 worktrees"), /^ *Branch[^◎]*topic-g[^◎]*$/);
}, TMUX);
