import assert from "node:assert/strict";
import { join } from "node:path";
import { PROGRAMS } from "../../lib/agents/programs.ts";
import type { Command } from "../../lib/cli/command.ts";
import { completionRows, renderCompletionScript, renderShellScript } from "../../lib/features/config/shell/script.ts";
import { ROOT } from "../../lib/main/commands.ts";
import { renderEngine } from "../../lib/shell/completions.ts";
import { eventually, exists, type Options, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { buildsOf, runScript, writeScript } from "../support/shells.ts";
import { Terminal } from "../support/terminal.ts";

const TABLE: Command = {
  brief: "Root",
  runsAliases: true,
  commands: {
    go: { brief: "It's a go", args: [{ name: "alias", brief: "Alias", complete: "aliases" }] },
    state: {
      brief: "State",
      fallback: "get",
      commands: { get: { brief: "Get", flags: { as: { choices: ["a", "b"], brief: "As" } } }, set: { brief: "Set" } },
    },
  },
};

/** The candidates for a line whose words are separated by single spaces. */
async function offered(box: Sandbox, line: string, options: Options & { table?: Command } = {}) {
  const engine = renderEngine(completionRows(options.table ?? ROOT));
  const { code, stdout, stderr } = await box.run("sh", ["-c", engine, "sh", ...line.split(" ")], options);
  assert.deepEqual([code, stderr], [0, ""]);
  return stdout.split("\n").filter(Boolean).map((row) => row.split("\t")[0]);
}

/** Registers the test for Debian's awk, and for the one that macOS has. */
function testWithEachAwk(name: string, body: (box: Sandbox) => Promise<void>) {
  for (const awk of ["mawk", "original-awk"]) {
    test(`${awk}: ${name}`, (box) => {
      box.program("awk", `exec ${awk} "$@"`);
      return body(box);
    }, { needs: [awk] });
  }
}

testWithEachAwk("commands, flags and their values come from the table", async (box) => {
  for (const line of ["", "-v -C . ", "help "]) assert((await offered(box, line)).includes("switch"), line);
  assert((await offered(box, "config -y shell init ")).includes("fish"));
  const flags = await offered(box, "list -");
  for (const flag of ["--progressive", "--no-progressive", "--yes", "-C"]) assert(flags.includes(flag), flag);
  const expected = {
    "list --format ": ["table", "json"],
    "list --format=j": ["--format=table", "--format=json"],
    "switch -cb ": ["main"],
    "switch -cbm": ["-cbmain"],
    "switch -cx ": [],
    "switch -cx claude ": ["main"],
    "switch main ": [],
    "switch -- -": [],
    "-C ": [":folders"],
    "list --config=": [":files"],
    "unknown ": [],
  };
  for (const [line, names] of Object.entries(expected)) assert.deepEqual(await offered(box, line), names, line);
  assert((await offered(box, "state -", { table: TABLE })).includes("--as"));
  assert.deepEqual(await offered(box, "state --as ", { table: TABLE }), ["a", "b"]);
  assert.deepEqual(await offered(box, "state -v ", { table: TABLE }), ["get", "set"]);
});

testWithEachAwk("branches are ordered and fit the command, for two git processes and no Deno", async (box) => {
  box.origin();
  for (const name of ["tree", "locked"]) box.worktree(name);
  box.git(["worktree", "lock", box.pathOf("locked")]);
  box.git(["switch", "-q", "--orphan", "unborn"], box.worktree("b"));
  box.git(["branch", "a"]);
  const newer = await box.run("git", ["commit-tree", "-m", "Newer", "HEAD^{tree}"], {
    env: { GIT_COMMITTER_DATE: "2090-01-01T00:00:00Z" },
  });
  box.git(["branch", "z", newer.stdout.trim()]);
  box.git(["push", "-q", "origin", "main:far"]);
  const local = ["locked", "main", "tree", "unborn", "z", "a", "b"];
  assert.deepEqual(await offered(box, "switch "), [...local, "far"]);
  assert.deepEqual(await offered(box, "merge --branch "), local.slice(0, 4));
  assert.deepEqual(await offered(box, "switch ", { cwd: box.home }), []);
  Deno.symlinkSync(box.repo, join(box.home, "it's"));
  assert.deepEqual(await offered(box, "switch -C ~/it's ", { cwd: box.home }), [...local, "far"]);

  const input = Array.from({ length: 100 }, (_, n) => `create refs/remotes/origin/r${n} HEAD\n`).join("");
  await box.run("git", ["update-ref", "--stdin"], { input });
  assert.deepEqual(await offered(box, "switch "), local);

  box.git(["config", "worktrunk.default-branch", "a"]);
  const log = join(box.root, "started");
  box.interceptGit(`echo git >>"${log}"`);
  for (const name of ["wt", "deno"]) box.program(name, `echo ${name} >>"${log}"`);
  assert.deepEqual(await offered(box, "remove b "), ["tree", "unborn", "z"]);
  assert.equal(read(log), "git\ngit\n");
});

testWithEachAwk(
  "of a project's aliases, those with escape codes or far into a huge file are not offered",
  async (box) => {
    const long = `long = [${"{},".repeat(30_000)}]`;
    const text = `[aliases]\n"a\x1b[2J" = "x"\n"b\u009b" = "x"\n${long}\n"café" = "x"\n${
      "#\n".repeat(70_000)
    }late = "x"`;
    write(join(box.repo, ".config/wt.toml"), text);
    assert.deepEqual(await offered(box, "go ", { table: TABLE }), ["long", "café"]);
  },
);

testWithEachAwk("aliases and wt- programs count as commands", async (box) => {
  write(
    box.userConfig,
    `[aliases]\none = "echo [" # it's\n"two" = """\nno = 1\n[no]\n"""\nthree = [\n "no",\n]\n# no = 1\n` +
      `four = '''x'''\ngo = "x"\n[list]\nfull = true\n`,
  );
  write(join(box.repo, ".config/wt.toml"), `[aliases.five]\nno = "x"\n[[aliases.six]]\nno = "x"\n[[aliases.six]]\n`);
  box.program("wt-extra", "");
  write(join(box.bin, "wt-text"), "");
  const options = { table: TABLE, cwd: join(box.repo, ".config"), env: { PATH: `${box.bin}:/usr/bin:/bin` } };
  assert.equal((await offered(box, "", options)).join(" "), "go state one two three four five six extra");
  assert.equal((await offered(box, "--config none go ", options)).join(" "), "five six");
});

testWithEachAwk("--with offers the built-in agents, then the configured ones", async (box) => {
  write(box.userConfig, `[agents.mine]\ncommand = "x"\n[agents.claude]\ncommand = "x"\n[aliases]\nno = "x"\n`);
  write(join(box.repo, ".config/wt.toml"), `[agents]\nours = { command = "x" }\n`);
  assert.deepEqual(await offered(box, "agent start x --with "), [...PROGRAMS.keys(), "mine", "ours"]);
});

const ODD = `odd$(touch\${IFS}ran);'"é!=@x`;

for (const dialect of buildsOf("bash", "zsh", "fish", "oil")) {
  const { title, shell, program } = dialect;
  const compinit = "autoload -Uz compinit; compinit -u -D";

  /** Starts the shell. Each call of `tab` types, presses Tab and Enter, and checks the words that the program got. */
  const open = async (box: Sandbox, name: string, lines: string[]) => {
    const log = join(box.root, "words");
    box.program(name, `printf '%s\\n' "$@" >"${log}.new"; mv "${log}.new" "${log}"`);
    const prompt = shell === "fish" ? "function fish_prompt; echo 'ready> '; end" : "PS1='ready> '";
    const file = writeScript(box, dialect, [...lines, prompt]);
    const terminal = await Terminal.start(box, [program, ...dialect.interactive(file)]);
    const tab = async (text: string, ...words: string[]) => {
      await terminal.waitFor(/ready>$/);
      await terminal.type(`${name} ${text}`);
      await terminal.press("Tab", "Enter");
      await eventually("the program runs", () => exists(log));
      assert.equal(read(log).replace(/\/?\n$/, ""), words.join("\n"), await terminal.screen());
      Deno.removeSync(log);
    };
    return { terminal, tab, [Symbol.asyncDispose]: () => terminal.dispose() };
  };

  test(`${title}: Tab completes commands, flags, paths and odd names`, async (box) => {
    for (const name of [ODD, "me@host=1"]) box.git(["branch", name]);
    write(join(box.repo, "Records/x"), "");
    const source = dialect.source(writeScript(box, dialect, [renderShellScript(ROOT, shell, "git-wt")]), "git-wt");
    const loaded = await runScript(box, dialect, [dialect.strict, source, source]);
    assert.deepEqual(loaded, { code: 0, stdout: "", stderr: "" });

    const strict = shell === "oil" ? `${dialect.strict}; set +e` : "";
    await using session = await open(box, "git-wt", [strict, source, shell === "zsh" ? compinit : ""]);
    await session.tab("swi", "switch");
    await session.tab("switch --crea", "switch", "--create");
    await session.tab("list --format=j", "list", "--format=json");
    // Oils calls no completer inside an open quote.
    const starts = ["od", "odd\\$", ...shell === "oil" ? [] : ["'od", '"od']];
    for (const start of starts) await session.tab(`switch ${start}`, "switch", ODD);
    for (const start of ["me@h", "me@host="]) await session.tab(`switch ${start}`, "switch", "me@host=1");
    await session.tab("-C Re", "-C", "Records");
    await session.tab("--config=READ", "--config=README.md");
    assert(!exists(join(box.repo, "ran")));
    if (shell === "bash" || shell === "oil") return;
    await session.terminal.type("git-wt switch m");
    await session.terminal.press("Tab");
    await session.terminal.waitFor(/main .*worktree[^]*me@host=1 .*branch/);
  }, { needs: [program, "tmux"] });

  if (shell === "bash" || shell === "oil") continue;
  test(`${title}: the completion script loads on demand`, async (box) => {
    const folder = join(box.root, "completions");
    const { stdout } = await box.wt(["config", "shell", "completions", shell]);
    write(join(folder, shell === "zsh" ? "_wt" : "wt.fish"), stdout);
    const setUp = shell === "zsh" ? `fpath=("${folder}" $fpath); ${compinit}` : `set fish_complete_path "${folder}"`;
    await using session = await open(box, "wt", [setUp]);
    await session.tab("swi", "switch");
    await session.tab("switch ma", "switch", "main");
  }, { needs: [program, "tmux"] });
}

test("the bash script passes shellcheck, and loads where there is no `complete`", async (box) => {
  const input = renderCompletionScript(ROOT, "oil");
  assert.equal((await box.run("shellcheck", ["-"], { input })).stdout, "");
  const loaded = await box.run("bash", ["-eu"], { input: `enable -n complete compopt\n${input}` });
  assert.deepEqual(loaded, { code: 0, stdout: "", stderr: "" });
}, { needs: ["bash", "shellcheck"] });

test("a subject for review is a branch, a Markdown file, or any path that cannot be a branch", async (box) => {
  box.commit(box.repo, { "docs/spéc.md": "", ".gitignore": "hidden.md\n", "code.ts": "" });
  for (const name of ["my plan.md", "hidden.md"]) write(join(box.repo, name), "");
  const engine = renderEngine([["command", "", "", "Root", "", "", ""], ["argument", "", "Subject", "reviewable"]]);
  const answer = async (word: string) => (await box.run("sh", ["-c", engine, "sh", word])).stdout;
  const lines = (await answer("")).split("\n");
  for (const line of ["main\tworktree", "my plan.md\tplan", "docs/spéc.md\tplan"]) assert(lines.includes(line), line);
  assert.doesNotMatch(lines.join(), /hidden|code/);
  for (const word of ["./", "../x", "/", "~/"]) assert.equal(await answer(word), ":files\n", word);
  assert.equal((await box.run("sh", ["-c", engine, "sh", "pl"], { cwd: box.home })).stdout, ":files\n");
});
