import assert from "node:assert/strict";
import { basename, join } from "node:path";
import { openRepository } from "../../../mod.ts";
import { eventually, exists, findProgram, read, test, write } from "../../support/sandbox.ts";
import { StandIn } from "../../support/stand_in.ts";
import { Terminal } from "../../support/terminal.ts";

const TMUX = { needs: ["tmux"] };
const HOSTILE = `-x '"$(touch ~/ran)" \`touch ~/ran\` #(touch ~/ran) #{pane_id} {{ branch }} \\; é世 ;`;

test("an agent is started, waited for, answered, read and stopped", async (box) => {
  await using agents = new StandIn(box);
  const [started] = await box.json(["agent", "start", "fix", "login", "-p", "work"]);
  assert.deepEqual([started.branch, started.state, started.task], ["fix/login", "working", "work"]);
  assert.equal(await agents.windows(), "repo:fix/login");
  await box.refuses(
    ["agent", "wait", "login", "--timeout", "0.3"],
    /Still working.*fix\/login[^]*`wt agent read fix\/login`/,
    { code: 124 },
  );
  await box.refuses(["agent", "start", "fix", "login"], /already runs[^]*`wt agent send fix\/login <text>`/);
  agents.finish();
  assert.equal((await box.wt(["agent", "wait"])).stdout, "fix/login: waiting\n");
  assert.match(
    (await box.wt(["agent"])).stdout,
    /Branch +Agent +State +For +Task\nfix\/login +stand-in +waiting +\d+s +work/,
  );

  await box.wt(["agent", "send", "login", "-"], { input: "run sleep 0.5; touch made\n" });
  await box.wt(["agent", "wait", "login"]);
  assert.ok(exists(join(started.path, "made")));

  const { pid } = await agents.until("fix/login", { state: "waiting" });
  assert.equal((await box.json(["agent", "stop", "login"]))[0].state, "done");
  assert.equal(await agents.windows(), "");
  assert.doesNotMatch((await box.run("ps", ["-o", "state=", "-p", `${pid}`])).stdout, /[^Z\s]/);
  assert.equal((await box.wt(["agent", "read", "login", "--lines", "1"])).stdout, "run sleep 0.5; touch made\n");
  await box.refuses(["agent", "send", "login", "hello"], /has ended/);
  assert.ok(exists(started.path));
}, TMUX);

test("prompts, messages and names stay text, at any size", async (box) => {
  await using agents = new StandIn(box, `[agents.copy]\ncommand = "printf %s {{ prompt }} >a; cp {{ prompt_file }} b"`);
  const path = await agents.start("x#(>ran);", `${HOSTILE}\n\tmore\n`);
  await box.wt(["agent", "wait"]);
  assert.equal(read(join(box.home, `${basename(path)}.prompt`)), `${HOSTILE}\n\tmore\n`);
  await box.wt(["agent", "send", "x#", "--", `${HOSTILE}\x03\x1b[201~`]);
  await box.wt(["agent", "wait"]);
  assert.equal(agents.heard, `${HOSTILE}␃␛[201~\n`);

  await box.refuses(["agent", "send", "x#", "é".repeat(3000)], /would cut one/);

  const input = `${HOSTILE}\r\n`.repeat(20_000);
  const [big] = await box.json(["agent", "start", "big", "--with", "copy", "--prompt-file", "-"], { input });
  assert.equal((await box.json(["agent", "wait", "big"]))[0].exit_code, 0);
  for (const name of ["a", "b"]) assert.ok(read(join(big.path, name)) === input, name);
  assert.equal((await box.run("find", [box.root, "-name", "ran"])).stdout, "");
}, TMUX);

test("a message answers no question, and reaches no shell", async (box) => {
  await using agents = new StandIn(box, `[agents.then-shell]\ncommand = "true; exec bash --norc"`);
  await agents.start("asks", "ask");
  assert.equal((await box.wt(["agent", "wait", "asks"])).stdout, "asks: waiting (question)\n");
  await box.refuses(["agent", "send", "asks", "y"], /asking a question[^]*wt agent attach asks/);
  assert.equal(agents.heard, "");

  await box.wt(["agent", "start", "shell", "--with", "then-shell"]);
  await eventually("the shell prompts", async () => /bash/.test((await box.wt(["agent", "read", "shell"])).stdout));
  await box.refuses(["agent", "send", "shell", "touch ~/ran"], /a shell could get the text/);

  // Started by hand, it leaves unread text to the shell around it.
  await using terminal = await Terminal.start(box, ["bash", "--norc"], { cwd: box.worktree("by-hand") });
  await terminal.enter("stand-in work");
  await agents.until("by-hand", { state: "working" });
  await box.refuses(["agent", "send", "by-hand", "touch ~/ran"], /a shell could get the text/);
  await box.wt(["agent", "stop", "by-hand"]);
  await terminal.enter("echo still $((1 + 1))");
  await terminal.waitFor("still 2");
  assert.ok(!exists(join(box.home, "ran")));
}, TMUX);

test("an agent has the caller's environment, and its exit code and screen outlast it", async (box) => {
  await using agents = new StandIn(box);
  await box.wt(["agent", "start", "first", "-p", "exit 3"], { env: { FIRST: "1" } });
  assert.equal((await box.wt(["agent", "wait"])).stdout, "feature/first: done (exit 3)\n");
  assert.match((await box.json(["agent", "read", "first"])).screen, /^ready in .*\ngoodbye$/);
  const env = { SECOND: "a 'b'\nc", CLAUDECODE: "1" };
  const [{ path }] = await box.json(["agent", "start", "first", "-p", 'run echo "$FIRST$CLAUDECODE$SECOND" >seen'], {
    env,
  });
  assert.equal((await box.wt(["agent", "wait"])).stdout, "feature/first: waiting\n");
  assert.equal(read(join(path, "seen")), "a 'b'\nc\n");
  assert.equal(await agents.windows(), "repo:feature/first");
}, TMUX);

test("of sixteen started at once, the killed are done and the others work", async (box) => {
  await using agents = new StandIn(box);
  const names = Array.from({ length: 16 }, (_, index) => `task-${index}-x`);
  await Promise.all(names.map((name) => box.wt(["agent", "start", name, "-p", "work"])));
  const panes = (await agents.tmux("list-panes", "-a", "-F", "#{pane_id} #{pane_pid}")).split("\n");
  const runners = new Map(panes.map((line) => [line.split(" ")[0], Number(line.split(" ")[1])]));
  const all = await eventually("each has spoken", async () => {
    const listed = await box.json(["agent", "list"]);
    return listed.every(({ pid, pane }: { pid: number; pane: string }) => pid !== runners.get(pane)) && listed;
  });
  assert.equal(all.length, 16);
  for (const { pid } of all.slice(0, 3)) Deno.kill(pid, "SIGKILL");
  for (const { pane } of all.slice(3, 6)) Deno.kill(-(runners.get(pane) ?? assert.fail()), "SIGKILL");
  for (const { branch } of all.slice(0, 3)) await agents.until(branch, { state: "done", exit_code: 137 });
  const states = (await box.json(["agent", "list"])).map(({ state }: { state: string }) => state);
  assert.deepEqual(states, [...Array(6).fill("done"), ...Array(10).fill("working")]);
  assert.match((await box.wt(["agent", "read", all[3].branch])).stdout, /^ready in/);
}, TMUX);

test("attach goes to the one that has waited longest, from outside and inside tmux", async (box) => {
  await using agents = new StandIn(box);
  await box.refuses(["agent", "attach"], /No agent is running/);
  for (const [name, prompt] of [["busy", "work"], ["early", "hello"], ["late", "hello"]]) {
    await agents.start(name, prompt);
    if (prompt !== "work") await agents.until(name, { state: "waiting" });
  }
  assert.equal((await box.json(["agent", "wait", "busy", "late", "--any"]))[0].branch, "late");
  await box.refuses(["agent", "attach"], /no terminal/);
  await using terminal = await Terminal.start(box, ["wt", "agent", "attach", "--global"], { cwd: box.home });
  await terminal.waitFor(/ready in .*repo\.early/);
  await terminal.enter("run wt agent attach busy");
  await terminal.waitFor(/ready in .*repo\.busy/);

  await agents.tmux("new", "-d", "-s", "mine", "-n", "shell", "-c", box.repo, "wt agent start inner -n 2; cat");
  await eventually(
    "both start",
    async () => /mine:feature\/inner-1\nmine:feature\/inner-2/.test(await agents.windows()),
  );
}, TMUX);

test("what is missing or wrong is named before any worktree is made", async (box) => {
  await using _agents = new StandIn(box, `[agents.bad]\ncommand = "x {{"`);
  box.commit(box.repo, { ".config/wt.toml": `[agents.theirs]\ncommand = "touch ran"` });
  const start = ["agent", "start", "topic"];
  await box.refuses([...start, "--with", "theirs"], /touch ran[^]*needs approval/);
  await box.refuses([...start, "--with", "claud"], /no agent named claud[^]*Did you mean claude/);
  await box.refuses([...start, "--with", "bad"], /agents\.bad/);
  await box.refuses([...start, "--prompt-file", "nowhere"], /Cannot read nowhere/);
  await box.refuses([...start, "-n", "0"], /from 1 to/, { code: 2 });
  Deno.symlinkSync(findProgram("git") ?? "", join(box.bin, "git"));
  await box.refuses(start, /tmux, which is not on PATH[^]*-x/, { env: { PATH: box.bin } });
  Deno.symlinkSync(findProgram("tmux") ?? "", join(box.bin, "tmux"));
  await box.refuses([...start, "--with", "codex"], /codex is not on PATH[^]*npm install/, { env: { PATH: box.bin } });
  assert.equal(box.git(["branch", "--format=%(refname:short)"]), "main");
  await box.wt([...start, "--with", "theirs", "--yes"]);
  await eventually("the project's agent runs", () => exists(join(box.pathOf("feature/topic"), "ran")));
}, TMUX);

test("a damaged state file is named, and harms no other agent", async (box) => {
  await using agents = new StandIn(box);
  await agents.start("topic", "work");
  const folder = join(box.home, ".local/state/wt/agents");
  for (const [name, text] of Object.entries({ cut: '{"version":1,', odd: '{"version":1,"state":"done"}' })) {
    write(join(folder, `${name}.json`), text);
  }
  const { stdout, stderr } = await box.wt(["agent", "list", "--global"], { cwd: box.home });
  assert.match(stdout, /^repo +topic +stand-in +working/m);
  assert.equal(stderr.match(/\.json is damaged/g)?.length, 2);
}, TMUX);

test("the library runs agents too", async (box) => {
  await using _agents = new StandIn(box);
  const { agents } = await openRepository({ directory: box.repo, env: box.env });
  await agents.start(["search"], { prompt: "hello" });
  assert.deepEqual((await agents.wait()).map(({ state }) => state), ["waiting"]);
  await agents.send("search", "exit 4");
  assert.deepEqual((await agents.wait(["search"])).map(({ exit_code }) => exit_code), [4]);
  assert.match((await agents.read("search")).screen, /goodbye/);
}, TMUX);

test("the user's own tmux settings, and odd folders, change nothing", async (box) => {
  await using agents = new StandIn(box);
  const settings = [
    "base-index 1",
    "default-shell /bin/false",
    "default-command false",
    "remain-on-exit on",
    "renumber-windows on",
  ];
  write(join(box.home, ".tmux.conf"), settings.map((setting) => `set -g ${setting}\n`).join(""));
  box.env.XDG_STATE_HOME = join(box.home, "it's #{a} $state;");
  await box.wt(["agent", "start", "try", "-n", "2", "-p", "hello"]);
  await box.wt(["agent", "wait"]);
  await agents.tmux("copy-mode", "-t", "repo:2");
  await box.wt(["agent", "send", "try-2", "exit 0"]);
  assert.equal((await box.wt(["agent", "wait"])).stdout, "feature/try-1: waiting\nfeature/try-2: done (exit 0)\n");
  await eventually("its window closes", async () => await agents.windows() === "repo:feature/try-1");
}, TMUX);

test("a hook that outlives its agent does not bring it back to life", async (box) => {
  const cwd = box.worktree("topic");
  const event = (name: string) => {
    write(`${box.root}/${name}`, JSON.stringify({ hook_event_name: name, session_id: "s", cwd }));
    return `wt config plugins claude hook <${box.root}/${name}`;
  };
  const late = `while kill -0 $$; do sleep 0.05; done; exec ${event("Stop")}`;
  // The output stays open until the late hook has ended.
  await box.run("sh", ["-c", `${event("UserPromptSubmit")}; (${late}) & exit`], { cwd });
  const agents: { state: string }[] = await box.json(["agent", "list"]);
  assert.deepEqual(agents.filter(({ state }) => state !== "done"), []);
});
