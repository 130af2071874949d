import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, test, write } from "../support/sandbox.ts";
import { buildsOf, type Dialect, dialectOf, runScript, saveInit, SHELL_ENV, writeScript } from "../support/shells.ts";
import { Terminal } from "../support/terminal.ts";

const ODD = `odd$(touch\${IFS}ran);'é"$HOME`;
const QUOTED = "quoted;$HOME";

for (const dialect of buildsOf("nushell", "powershell", "elvish", "xonsh")) {
  const { shell, title } = dialect;
  test(`${title}: Tab completes commands, flags, folders and odd branches`, async (box) => {
    const [odd, quoted] = [box.worktree(ODD), box.worktree(QUOTED)];
    const init = await saveInit(box, dialect);
    const load = shell === "elvish" ? `eval (slurp <${dialect.word(init)})` : dialect.source(init, "wt");
    const starts = join(box.root, "starts");
    box.program("wt", `echo "$1" >>${starts}\n${read(join(box.bin, "wt"))}`);
    write(join(box.repo, "some-folder/file"), "");
    write(join(box.repo, "some-file"), "");
    const setup = shell === "powershell" ? ["Set-PSReadLineOption -PredictionSource None"] : [];
    const script = writeScript(box, dialect, [...setup, load, load, "sh -c 'echo loaded'"]);
    const options = { env: SHELL_ENV, columns: 250, rows: 60 };
    await using terminal = await Terminal.start(box, [dialect.program, ...dialect.interactive(script)], options);
    const prompt = () => terminal.waitFor(/[#$%>@❯〉]( {4,}.*)?$/);
    const complete = async (typed: string, expected: string) => {
      await terminal.type(typed);
      await terminal.waitFor(typed.trim());
      await terminal.press("Tab");
      // Where quotes have to be added, elvish opens its menu even for one candidate.
      if ((await terminal.waitFor(expected)).includes("COMPLETING")) await terminal.press("Enter");
      await terminal.waitFor((screen) => !screen.includes("COMPLETING"));
    };
    const arrives = async (path: string, marker: string) => {
      await terminal.press("Enter");
      await prompt();
      await terminal.enter(`touch ${marker}`);
      await eventually(`the shell is in ${path}`, () => exists(join(path, marker)));
      await prompt();
    };
    await terminal.waitFor("loaded");
    await prompt();

    await complete("wt -C some-", shell === "powershell" ? "/some-folder" : "-C some-folder");
    await terminal.press("C-c");
    await prompt();
    await complete("wt swi", "wt switch");
    // That release asks no completer about a flag.
    const flags = shell !== "nushell" || !(await box.run(dialect.program, ["--version"])).stdout.startsWith("0.107.");
    if (flags) await complete(" --clob", "--clobber");
    await complete(" od", "IFS");
    await arrives(odd, "first");
    await complete("wt switch 'quoted;", "quoted;$HOME'");
    await arrives(quoted, "second");

    // The other two editors show descriptions only when set up for it.
    if (flags && (shell === "nushell" || shell === "elvish")) {
      await terminal.type("wt switch --c");
      await terminal.press("Tab");
      await terminal.waitFor(/--create +Create the branch/);
    }

    assert.equal(read(starts), "switch\nswitch\n");
    assert.ok(![box.repo, odd].some((folder) => exists(join(folder, "ran"))));
    assert.doesNotMatch(await terminal.screen({ history: true }), /error|exception|traceback/i);
  }, { needs: [dialect.program, "tmux"] });
}

/** Prints `name=description` for what `git-wt switch ` offers. Elvish completes only at a terminal, in its own order. */
const LISTINGS: [Dialect, string[]][] = [
  [dialectOf("nushell"), [
    // Before 0.114, a script cannot have a line completed.
    `__wt_complete_git-wt [git-wt switch ''] | each { print $"($in.value)=($in.description)" } | ignore`,
  ]],
  [dialectOf("powershell"), [
    "$global:LASTEXITCODE = 7",
    "$null = TabExpansion2 'git-wt switch no-such'",
    `(TabExpansion2 'git-wt switch ').CompletionMatches | ForEach-Object { "$($_.ListItemText)=$($_.ToolTip)" }`,
    "if ($LASTEXITCODE -ne 7 -or $Error.Count) { throw 'disturbed' }",
  ]],
  [dialectOf("xonsh"), [
    "from xonsh.completer import Completer",
    "found, _ = Completer().complete_line('git-wt switch ')",
    "print('\\n'.join(one.display + '=' + one.description for one in found))",
  ]],
];

for (const [dialect, listing] of LISTINGS) {
  test(`${dialect.shell}: the completions work alone and under another name, in order`, async (box) => {
    box.worktree("zebra");
    box.git(["branch", "apple"]);
    const { stdout } = await box.wt(["config", "shell", "completions", dialect.shell, "--cmd", "git-wt"]);
    const load = dialect.source(writeScript(box, dialect, [stdout]), "git-wt");
    const result = await runScript(box, dialect, [dialect.strict, load, ...listing]);
    assert.equal(result.stderr, "");
    assert.match(result.stdout, /^zebra=.+^apple=./ms);
  }, { needs: [dialect.program] });
}
