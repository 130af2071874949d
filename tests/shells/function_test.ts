import assert from "node:assert/strict";
import { join } from "node:path";
import { renderFunction } from "../../lib/shell/function.ts";
import { parseShell, SHELL_NAMES, SHELLS } from "../../lib/shell/shells.ts";
import { eventually, exists, quote, type Sandbox, test, write } from "../support/sandbox.ts";
import { BUILDS, buildsOf, type Dialect, runScript, saveInit, SHELL_ENV, writeScript } from "../support/shells.ts";
import { Terminal } from "../support/terminal.ts";

const ODD_WORDS = ["", "two words", "it's", '"quoted"', "$HOME", "*", "~", "a\\b\\", "@", "^", "é世’", "a\nb", "007"];
const ODD_FOLDER = `it's "a" $HOME [x] *é世\` `;

/** Lines to run, starting in the main checkout, and the lines they print. */
type Behaviour = (shell: Dialect, box: Sandbox) => [script: string[], output: string[]];

/** Starting a shell costs up to two seconds, so each runs the whole table as one script. */
const BEHAVIOURS: Record<string, Behaviour> = {
  "changes directory, and `cd -` returns": ({ pwd, back }, box) => [
    ["wt switch --create new", pwd, ...back ? [back, pwd] : []],
    [box.pathOf("new"), ...back ? [box.repo] : []],
  ],

  "keeps a failure's exit code": ({ attempt, pwd }, box) => [
    [attempt("wt switch missing"), attempt("wt switch --no-such-flag"), pwd],
    ["code=1", "code=2", box.repo],
  ],

  "runs --execute in the worktree, without its variables, and returns its code": ({ attempt, word, pwd }, box) => {
    const command = word(`pwd; env | grep -E '^WORKTRUNK_(DIR|SHELL|WRAP|DEL)'; sh -c 'echo "$0"; exit 7'`);
    const path = box.pathOf("feature");
    return [[attempt(`wt switch feature -x ${command} -- ${word("it's $x")}`), pwd], [path, "it's $x", "code=7", path]];
  },

  "pipes output": ({ shell }) => {
    const count = shell === "nushell"
      ? "from json | where is_main | length | print"
      : shell === "powershell"
      ? "ConvertFrom-Json | Where-Object is_main | Measure-Object | ForEach-Object Count"
      : "grep -c -E 'is_main.: ?true'";
    return [[`wt list --format=json | ${count}`], ["1"]];
  },

  "pipes input to --execute": () => [["sh -c 'echo piped' | wt switch feature -x cat"], ["piped"]],

  "reaches any path": ({ pwd }, box) => {
    box.git(["worktree", "add", "-q", "-b", "odd", join(box.root, ODD_FOLDER)]);
    return [["wt switch odd", pwd], [join(box.root, ODD_FOLDER)]];
  },

  "steps out of a deleted directory": ({ cd, word, pwd }, box) => {
    const gone = join(box.worktree("gone"), "deep");
    Deno.mkdirSync(gone);
    const remove = `sh -c ${word(`rm -r ${quote(box.pathOf("gone"))}`)}`;
    return [[cd(word(gone)), remove, "wt switch feature", pwd], [box.pathOf("feature")]];
  },

  "follows when its own worktree is renamed, then removed": ({ pwd }, box) => [
    ["wt switch --create brief", "wt rename briefer", pwd, "wt remove", pwd],
    [box.pathOf("briefer"), box.repo],
  ],

  "works under another name": ({ pwd }, box) => [["git-wt switch feature", pwd], [box.pathOf("feature")]],

  // From here on a stand-in is the program, to show exactly what it is given.
  "runs WORKTRUNK_BIN with the arguments unchanged": ({ setEnv, word }, box) => {
    const bare = ["-D", "-v", "-a:b", "--", "-", "--help", "--x=1", "1.10", "-c:d", "--"];
    return [
      [
        setEnv("WORKTRUNK_BIN", word(join(box.bin, "stand-in"))),
        `wt args ${[...bare, ...ODD_WORDS.map(word)].join(" ")}`,
      ],
      [...bare, ...ODD_WORDS].map((text) => `<${text}>`),
    ];
  },

  "passes input": () => [["sh -c 'echo piped' | wt cat"], ["piped"]],

  "names the shell, its version and the logical directory": ({ cd, word, shell }, box) => {
    const link = join(box.root, "link");
    Deno.symlinkSync(box.repo, link);
    // Elvish's own cd resolves links.
    return [[cd(word(link)), "wt facts"], [`${shell} 1 ${shell === "elvish" ? box.repo : link} unset`]];
  },

  "reports a deleted directory once": ({ cd, word, shell }, box) => {
    const gone = join(box.root, "short-lived");
    Deno.mkdirSync(gone);
    return [
      [cd(word(gone)), `sh -c ${word(`rmdir ${quote(gone)}`)}`, "wt facts", "wt facts"],
      [`${shell} 1 ${box.root} ${gone}`, `${shell} 1 ${box.root} unset`],
    ];
  },

  "changes directory even when the program fails": ({ attempt, word, pwd }, box) => [
    [attempt(`wt fail-in ${word(box.home)}`), pwd],
    ["code=3", box.home],
  ],

  "leaves no variables in the shell": ({ word }) => [
    [`sh -c ${word("env | grep ^WORKTRUNK_ | cut -d= -f1")}`],
    ["WORKTRUNK_BIN"],
  ],
};

const STAND_IN = `case $1 in
  args) shift; printf '<%s>\\n' "$@" ;;
  cat) cat ;;
  facts) echo "$WORKTRUNK_SHELL $WORKTRUNK_WRAPPER_VERSION $PWD \${WORKTRUNK_DELETED_CWD-unset}" ;;
  fail-in) printf %s "$2" >"$WORKTRUNK_DIRECTIVE_CD_FILE"; exit 3 ;;
  terminal) [ -t 0 ] && [ -t 1 ] && [ -t 2 ] && echo "$2 has the terminal" ;;
  hang) trap "sleep 0.2; trap - INT; kill -INT $$" INT; echo hanging; sleep 600 ;;
esac`;

function temporaryFiles(box: Sandbox) {
  return [...Deno.readDirSync(join(box.root, "tmp"))].map(({ name }) => name).filter((name) => name.startsWith("wt."));
}

for (const dialect of BUILDS) {
  const { title, shell, program, word } = dialect;

  test(`${title}: the function behaves in a strict script, loaded twice, among aliases`, async (box) => {
    box.program("stand-in", STAND_IN);
    box.worktree("feature");
    const [init, renamed] = await Promise.all([saveInit(box, dialect), saveInit(box, dialect, ["--cmd", "git-wt"])]);
    const mark = `sh -c ${word("echo =====; echo ===== >&2")}`;
    const cases = Object.entries(BEHAVIOURS).map(([name, behaviour]) => [name, ...behaviour(dialect, box)] as const);
    const { stdout, stderr, code } = await runScript(box, dialect, [
      dialect.strict,
      dialect.aliases,
      dialect.source(init, "wt"),
      dialect.source(init, "wt"),
      dialect.source(renamed, "git-wt"),
      ...cases.flatMap(([, script]) => [dialect.cd(word(box.repo)), mark, ...script]),
    ]);
    const [loading, ...outputs] = stdout.split("=====\n");
    assert.deepEqual([loading, stderr.split("=====\n")[0]], ["", ""], "loading is silent");
    for (const [index, [name, , expected]] of cases.entries()) {
      assert.equal(outputs[index], `${expected.join("\n")}\n`, `${name}:\n${outputs[index]}\n${stderr}`);
    }
    assert.equal(code, 0, stderr);
    assert.deepEqual(temporaryFiles(box), []);
  }, { needs: [program] });

  test(`${title}: the function passes on the terminal, and cleans up after Ctrl-C`, async (box) => {
    box.program("stand-in", STAND_IN);
    const feature = box.worktree("feature");
    const init = await saveInit(box, dialect);
    const ready = `sh -c ${word("echo loaded")}`;
    const load = shell === "elvish" ? `eval (slurp <${word(init)})` : dialect.source(init, "wt");
    const command = [program, ...dialect.interactive(writeScript(box, dialect, [load, ready]))];
    await using terminal = await Terminal.start(box, command, { env: SHELL_ENV, columns: 200, rows: 60 });
    // Some line editors drop what is typed before their prompt.
    const enter = async (line: string) => {
      await terminal.waitFor((screen) => /[#$%>@❯〉]( {4,}.*)?$/.test(screen));
      await terminal.enter(line);
    };
    await terminal.waitFor("loaded");

    await enter("wt switch feature -x 'stand-in terminal execute'");
    await terminal.waitFor("execute has the terminal");
    await enter(dialect.setEnv("WORKTRUNK_BIN", word("stand-in")));
    await enter("wt terminal wt");
    await terminal.waitFor("wt has the terminal");

    await enter("wt hang");
    await terminal.waitFor("hanging");
    assert.equal(temporaryFiles(box).length, 1);
    await terminal.press("C-c");
    await eventually("the temporary files go", () => temporaryFiles(box).length === 0);
    await enter("sh -c 'env | grep -q ^WORKTRUNK_DIRECTIVE || touch no-leak'");
    await eventually("the shell carries on in the worktree", () => exists(join(feature, "no-leak")));
  }, { needs: [program, "tmux"] });
}

for (const dialect of buildsOf("bash", "zsh", "oil")) {
  test(`${dialect.title}: an alias called wt does not break loading`, async (box) => {
    const feature = box.worktree("feature");
    const load = dialect.source(await saveInit(box, dialect), "wt");
    const lines = [dialect.aliases, "alias wt='echo alias'", load, "\\wt switch feature", dialect.pwd];
    assert.equal((await runScript(box, dialect, lines)).stdout, `${feature}\n`);
  }, { needs: [dialect.program] });
}

for (const dialect of buildsOf("bash", "zsh", "fish", "oil")) {
  test(`${dialect.title}: an interrupted script leaves no temporary files`, async (box) => {
    box.program("stand-in", "touch started; exec sleep 600");
    const script = writeScript(box, dialect, [renderFunction(dialect.shell, "wt"), "wt"]);
    const { pid, result } = box.start(dialect.program, [...dialect.scriptFlags, script], {
      env: { WORKTRUNK_BIN: "stand-in" },
    });
    await eventually("the program starts", () => exists(join(box.repo, "started")));
    Deno.kill(-pid, "SIGINT");
    assert.equal((await result).code, 130);
    assert.deepEqual(temporaryFiles(box), []);
  }, { needs: [dialect.program] });

  test(`${dialect.title}: a directory that was deleted and made again is entered afresh`, async (box) => {
    box.program("stand-in", "ls");
    const lines = [renderFunction(dialect.shell, "wt"), `sh -c 'rm -rf "$PWD"; mkdir "$PWD"; touch "$PWD/new"'`, "wt"];
    assert.equal((await runScript(box, dialect, lines, { env: { WORKTRUNK_BIN: "stand-in" } })).stdout, "new\n");
  }, { needs: [dialect.program] });
}

test("fish: the function works as an autoloaded file", async (box) => {
  const feature = box.worktree("feature");
  write(join(box.home, ".config/fish/functions/wt.fish"), renderFunction("fish", "wt"));
  assert.equal((await box.run("fish", ["-c", "wt switch feature; pwd"])).stdout, `${feature}\n`);
}, { needs: ["fish"] });

for (const dialect of buildsOf("bash", "oil")) {
  test(`${dialect.title}: the shell's options are as they were after a call`, async (box) => {
    box.program("stand-in", "exit 3");
    const options = "echo $-; shopt -p";
    const load = renderFunction(dialect.shell, "wt");
    const lines = [dialect.strict, load, options, "echo", dialect.attempt("wt"), options];
    const { stdout } = await runScript(box, dialect, lines, { env: { WORKTRUNK_BIN: "stand-in" } });
    const [before, after] = stdout.replace("code=3\n", "").trim().split("\n\n");
    assert.equal(after, before);
  }, { needs: [dialect.program] });
}

for (const dialect of buildsOf("oil").slice(0, 1)) {
  test(`${dialect.title}: with ysh's syntax on, the script says that it cannot be used`, async (box) => {
    const load = dialect.source(await saveInit(box, dialect), "wt");
    const { stderr } = await runScript(box, dialect, ["shopt -s ysh:all", load]);
    assert.match(stderr, /^wt: Shell integration cannot be used in ysh/);
  }, { needs: [dialect.program] });
}

test("ysh is refused with the reason", async (box) => {
  for (const command of ["init", "completions", "install"]) {
    const { code, stdout, stderr } = await box.run("wt", ["config", "shell", command, "ysh"]);
    assert.deepEqual([code, stdout], [2, ""]);
    assert.match(stderr, /ysh[^]*only osh/);
  }
});

test("the bash function passes shellcheck", async (box) => {
  const { stdout, code } = await box.run("shellcheck", ["-"], { input: renderFunction("bash", "git-wt") });
  assert.equal(code, 0, stdout);
}, { needs: ["shellcheck"] });

Deno.test("every name of a shell is understood, and a typo gets a suggestion", () => {
  assert.deepEqual(new Set(SHELL_NAMES.map(parseShell)), new Set(SHELLS));
  assert.throws(() => parseShell("fsih"), { exitCode: 2, hint: /Did you mean fish/ });
});

Deno.test("a command name that is not a plain word is refused", () => {
  for (const name of ["", "-x", "a b", "a;b", "$(x)", "a/b", "wt\n"]) {
    assert.throws(() => renderFunction("bash", name), { exitCode: 2 });
  }
});
