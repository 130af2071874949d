import assert from "node:assert/strict";
import { fitColored, harmlessLines } from "../../../lib/features/switch/picker/colored.ts";
import { draw } from "../../../lib/features/switch/picker/draw.ts";
import { fuzzyFilter } from "../../../lib/features/switch/picker/filter.ts";
import { KeyDecoder } from "../../../lib/terminal/keys.ts";
import { layoutOf } from "../../../lib/features/switch/picker/layout.ts";
import { handleKey, PickerState } from "../../../lib/features/switch/picker/state.ts";
import { textWidth } from "../../../lib/terminal/width.ts";
import { PROJECT_FILE, wtOnTerminal } from "../../support/hooks.ts";
import { GH, gitHub } from "../../support/github.ts";
import { eventually, exists, read, test, write } from "../../support/sandbox.ts";
import { snapshot, tip } from "../../support/scenes.ts";
import { Terminal } from "../../support/terminal.ts";

const TMUX = { needs: ["tmux"] };
const COLUMNS = [{ header: "Branch", priority: 0, cell: () => [] }];

function stateOf(...labels: string[]) {
  const state = new PickerState();
  state.filter = fuzzyFilter;
  state.setEntries(labels.map((label, index) => ({ name: `/${index}`, label, text: label })));
  return state;
}

function send(state: PickerState, input: string) {
  const layout = layoutOf({ columns: 80, rows: 24 }, state.entries.length, true);
  return new KeyDecoder().feed(new TextEncoder().encode(input)).map((key) => handleKey(state, key, layout)).at(-1);
}

Deno.test("keys are the same wherever the input is cut", () => {
  const bytes = new TextEncoder().encode("é日\x1b[A\x1bOB\x1bx\x1b[200~1\r\x1b[201~\x15");
  for (let cut = 0; cut < bytes.length; cut++) {
    const decoder = new KeyDecoder();
    assert.deepEqual([...decoder.feed(bytes.subarray(0, cut)), ...decoder.feed(bytes.subarray(cut))], [
      { text: "é" },
      { text: "日" },
      { name: "up" },
      { name: "down" },
      { name: "alt-x" },
      { text: "1\r", pasted: true },
      { name: "ctrl-u" },
    ]);
  }
});

Deno.test("digits choose a preview only on an empty filter, and the selection follows its entry", () => {
  const state = stateOf("same", "same", "fix-2-more", "fix-2");
  send(state, "3\x1b[B");
  state.setEntries(state.entries.toReversed());
  assert.deepEqual(send(state, "\r"), { kind: "switch", name: "/1" });
  assert.deepEqual(send(state, "fix-2\r"), { kind: "switch", name: "/3" });
  assert.equal(state.tab, 2);
  assert.equal(send(state, "\x17\x1b[200~1st\r\x1b[201~\r"), undefined);
  assert.deepEqual(send(state, "\x1bc"), { kind: "switch", name: "1st", create: true });
});

Deno.test("a frame fills a terminal of any size exactly, and marks the matches", () => {
  const state = stateOf("日本語-login", ...Array.from({ length: 200 }, (_, index) => `long-${index}`));
  state.preview = ["日本語".repeat(90), "x"];
  send(state, "lgn");
  for (const [columns, rows] of [[1, 1], [9, 4], [41, 10], [80, 24], [200, 50]]) {
    const { lines } = draw(state, COLUMNS, { columns, rows }, false);
    assert.deepEqual(lines.map(textWidth), Array(rows).fill(columns));
  }
  assert.ok(draw(state, COLUMNS, { columns: 80, rows: 24 }, true).lines[2].includes("\x1b[35mg"));
});

Deno.test("of foreign escape codes only colours remain", () => {
  const text = "\x1b[31ma\x1b[2J\x1b]0;title\x07b\x1bc";
  assert.deepEqual(harmlessLines(text, true), ["\x1b[31mab\\u{1b}c"]);
  assert.deepEqual(harmlessLines(text, false), ["ab\\u{1b}c"]);
  assert.equal(fitColored("\x1b[31mabcdef", 3), "\x1b[31mab…\x1b[0m");
});

test("without a terminal or a name to create, the picker says what to do", async (box) => {
  await box.refuses(["switch"], /needs a terminal[^]*wt switch <branch>/);
  await box.refuses(["switch", "--create"], /needs a name/, { code: 2 });
});

test("every preview, scrolling and resizing; Esc then leaves all as it was", async (box) => {
  box.origin();
  const path = box.worktree("topic", { "pushed.txt": "pushed\n" });
  box.git(["push", "-q", "-u", "origin", "topic"]);
  box.commit(path, { "local.txt": "unpushed\n" }, "Local work");
  write(`${path}/new.txt`, `\x1b[2Jfresh\n${"line\n".repeat(60_000)}`);
  const before = snapshot(box, path);
  await using terminal = await wtOnTerminal(box, ["switch"]);
  await terminal.waitFor("No uncommitted changes");
  await terminal.type("tpc");
  assert.match(await terminal.waitFor("+\\u{1b}[2Jfresh"), /1\/2\n.*\n> \+ topic/);
  await terminal.press("C-d", "C-d");
  await terminal.waitFor((screen) => !screen.includes("Jfresh"));
  await terminal.press("Tab");
  await terminal.waitFor(/Local work\n.*pushed.txt\n.*Start/);
  assert.match(await terminal.screen({ colors: true }), /\[2m\w{7} +now {2}Start/);
  await terminal.press("M-3");
  await terminal.waitFor("3 files changed");
  await terminal.press("M-4");
  await terminal.waitFor(/1 ahead of origin\/topic, 0 behind[^]*\+unpushed/);
  await terminal.resize(180, 40);
  await terminal.waitFor(/│ \+unpushed/);
  await terminal.press("M-p");
  await terminal.waitFor((screen) => !screen.includes("│"));
  await terminal.press("Escape");
  assert.equal(await terminal.waitFor("exited"), "wt exited with 0");
  assert.deepEqual(snapshot(box, path), before);
  assert.deepEqual([...Deno.readDirSync(box.env.TMPDIR)], []);
}, TMUX);

test("Enter moves the shell, Alt-c creates, and stdout holds only the answer", async (box) => {
  box.git(["branch", "café"]);
  const script = `eval "$(wt config shell init bash)"; wt switch --branches; echo "in $PWD"
    wt switch --format=json >~/answer; echo "then $PWD"; read`;
  await using terminal = await Terminal.start(box, ["bash", "-c", script]);
  await terminal.waitFor("/ café");
  await terminal.enter("fé");
  await terminal.waitFor("@ café");
  await terminal.type("brand-new");
  await terminal.press("M-c");
  assert.ok((await terminal.waitFor(`then ${box.pathOf("brand-new")}`)).includes(`in ${box.pathOf("café")}`));
  assert.equal(JSON.parse(read(`${box.home}/answer`)).branch, "brand-new");
}, TMUX);

test("Alt-x removes the very row, never by force, and hooks pass the gate", async (box) => {
  const [one, two] = [`${box.root}/one`, `${box.root}/two`];
  for (const path of [one, two]) box.git(["worktree", "add", "-q", "--detach", path]);
  write(`${one}/precious`, "");
  await using terminal = await wtOnTerminal(box, ["switch"]);
  await terminal.waitFor("3/3");
  await terminal.press("End", "M-x");
  await terminal.waitFor(/2\/2[^]*removed the worktree/);
  await terminal.press("M-x");
  await terminal.waitFor("--force");
  assert.deepEqual([exists(`${one}/precious`), exists(two)], [true, false]);
  box.worktree("hooked");
  await terminal.press("M-r");
  await terminal.waitFor("hooked");
  await terminal.press("Escape");
  await terminal.waitFor("exited with 0");

  write(`${box.repo}/${PROJECT_FILE}`, `pre-remove = 'echo hook-$((1+1))'`);
  await using asked = await wtOnTerminal(box, ["switch"]);
  await asked.waitFor("3/3");
  await asked.type("hooked");
  await asked.press("M-x");
  await asked.waitFor("[y/N]");
  await asked.enter("y");
  await asked.waitFor(/0\/2[^]*deleted the branch/);
  await asked.press("Escape");
  assert.match(await asked.waitFor("exited with 0"), /hook-2/);
  assert.equal(tip(box, "hooked"), undefined);
}, TMUX);

test("Ctrl-C and signals restore the terminal and end a pager that hangs", async (box) => {
  write(`${box.repo}/README.md`, "changed\n");
  write(
    box.userConfig,
    `switch.picker.pager = 'if mkdir ~/once; then tr a-z A-Z; else echo $$ >~/pager; sleep 20; fi'`,
  );
  const script = `before=$(stty -g); sh -c 'echo $$ >~/pid; exec wt switch'; code=$?
    [ "$before" = "$(stty -g)" ] && echo "restored $code"; read line`;
  for (const [signal, code] of [[undefined, 130], ["SIGTERM", 143]] as const) {
    await using terminal = await Terminal.start(box, ["sh", "-c", script]);
    if (signal) {
      await eventually("the pager runs", () => exists(`${box.home}/pager`));
      await terminal.type("typing");
      await terminal.waitFor("» typing");
      Deno.kill(Number(read(`${box.home}/pid`)), signal);
    } else {
      await terminal.waitFor("+CHANGED");
      await terminal.press("C-c");
    }
    await terminal.waitFor(`restored ${code}`);
    assert.deepEqual([await terminal.fact("alternate_on"), await terminal.fact("cursor_flag")], ["0", "1"]);
  }
  assert.match((await box.run("ps", ["-o", "stat=", "-p", read(`${box.home}/pager`).trim()])).stdout, /^(Z|$)/);
}, TMUX);

test("--prs lists pull requests, previews them, and Enter checks one out", async (box) => {
  const origin = box.origin();
  const url = "https://forge.invalid/team/app";
  box.git(["push", "-q", "origin", "main:refs/heads/login", "main:refs/pull/7/head"]);
  box.git(["remote", "set-url", "origin", url]);
  box.git(["config", `url.${origin}.insteadOf`, url]);
  box.git(["config", "worktrunk.default-branch", "main"]);
  write(box.userConfig, 'forge.platform = "github"');
  const request = {
    number: 7,
    title: "Mend the door",
    body: "It \x1b[2Jsqueaks",
    url: `${url}/pull/7`,
    author: { login: "team" },
    headRefName: "login",
    headRefOid: tip(box, "main"),
    isCrossRepository: false,
    headRepository: { name: "app" },
    headRepositoryOwner: { login: "team" },
    reviewDecision: "APPROVED",
  };
  gitHub(box, { "team/app": { pulls: [{ ...request, checks: [{ name: "test", conclusion: "FAILURE" }] }] } });
  await using terminal = await wtOnTerminal(box, ["switch", "--prs"]);
  await terminal.waitFor("#7 Mend the door");
  await terminal.press("5");
  await terminal.waitFor("No open pull request");
  await terminal.type("login");
  await terminal.waitFor(/failed · approved[^]*It \^\[\[2Jsqueaks/);
  await terminal.press("Enter");
  assert.match(await terminal.waitFor("wt exited"), /exited with 0/);
  assert.ok(exists(box.pathOf("login")));
}, { needs: [...TMUX.needs, ...GH.needs] });

test("the preview can start hidden; paths and marks filter; Alt-y copies, and Alt-o opens", async (box) => {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", "https://github.example.com/team/app.git"]);
  box.git(["worktree", "add", "-q", "-b", "topic", "../elsewhere"]);
  box.commit(`${box.root}/elsewhere`, { committed: "1\n" });
  const url = "https://github.example.com/team/app/pull/7";
  const comments = [{ author: { login: "ada" }, body: "Ship it" }];
  gitHub(box, { "team/app": { pulls: [{ number: 7, headRefName: "topic", comments }] } });
  box.program("pbcopy", "cat >~/copied");
  box.program("browse", 'echo "$1" >~/opened');
  box.env.BROWSER = "browse";
  const llm = 'list.summary = true\ncommit.generation.command = "cat >/dev/null; echo Adds a file"';
  write(box.userConfig, `compat = "worktrunk"\nswitch.picker.preview = false\n${llm}\n`);
  await using terminal = await wtOnTerminal(box, ["switch"]);
  assert.doesNotMatch(await terminal.waitFor("2/2"), /Log/);
  await terminal.type("@");
  await terminal.waitFor(/1\/2\n.*\n> @ main/);
  await terminal.press("M-x");
  await terminal.waitFor("is not removed from here");
  await terminal.press("C-w");
  await terminal.type("elsewh");
  await terminal.waitFor(/1\/2\n.*\n> \+ topic/);
  await terminal.press("M-y");
  await terminal.waitFor("Copied topic");
  assert.equal(read(`${box.home}/copied`), "topic");
  await terminal.press("M-o");
  await eventually(
    "the browser opens",
    () => exists(`${box.home}/opened`) && read(`${box.home}/opened`) === `${url}\n`,
  );
  await terminal.press("M-3");
  await terminal.waitFor("1 file changed");
  await terminal.press("M-6");
  await terminal.waitFor("Adds a file");
  await terminal.press("M-8");
  await terminal.waitFor(/ada\s+Ship it/);
}, { needs: [...TMUX.needs, ...GH.needs] });
