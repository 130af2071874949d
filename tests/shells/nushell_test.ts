import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, type Sandbox, test, write } from "../support/sandbox.ts";
import { buildsOf, runScript, saveInit, writeScript } from "../support/shells.ts";
import { Terminal } from "../support/terminal.ts";

/** Prints a line, and a second one only once the reader has seen the first. */
const DIALOGUE = `echo first
for _ in $(seq 200); do [ ! -e ~/seen ] || { rm ~/seen; echo second; exit; }; sleep 0.1; done
echo held back`;

const READER = 'lines | each {|line| if $line == first { touch ~/seen }; $line } | str join , | print $"($in)"';

function temporaryFiles(box: Sandbox) {
  return [...Deno.readDirSync(join(box.root, "tmp"))].filter(({ name }) => name.startsWith("wt."));
}

for (const dialect of buildsOf("nushell")) {
  const { title, program, pwd } = dialect;

  const printed = async (box: Sandbox, lines: string[]) => {
    const result = await runScript(box, dialect, [dialect.source(await saveInit(box, dialect), "wt"), ...lines]);
    assert.equal(result.code, 0, result.stderr);
    assert.deepEqual(temporaryFiles(box), []);
    return { ...result, lines: result.stdout.trimEnd().split("\n") };
  };

  test(`${title}: \`complete\` gets both streams and the exit code, and the directory follows`, async (box) => {
    const { lines, stderr } = await printed(box, [
      "wt list | complete | get exit_code | print",
      "let made = wt switch --create new --format json | complete",
      "print ($made.stdout | from json).branch ($made.stderr =~ Created) $made.exit_code",
      pwd,
      "let missing = wt switch missing | complete",
      "print ($missing.stderr =~ 'no branch') $missing.exit_code",
      "wt switch main -x 'echo out; echo err >&2; exit 7' | complete | update stderr { lines | last } | to json -r | print",
      pwd,
      "wt switch new o+e>| str contains Switched | print",
      "wt remove | complete | get exit_code | print",
      pwd,
    ]);
    const executed = JSON.stringify({ stdout: "out\n", stderr: "err", exit_code: 7 });
    const [made, missing] = [["new", "true", "0", box.pathOf("new")], ["true", "1"]];
    assert.deepEqual(lines, ["0", ...made, ...missing, executed, box.repo, "true", "0", box.repo]);
    assert.equal(stderr, "");
  }, { needs: [program] });

  test(`${title}: output is read while the command runs`, async (box) => {
    const feature = box.worktree("feature");
    box.program("wt-talk", DIALOGUE);
    write(box.userConfig, '[aliases]\nchat = "wt-talk"\nhop = "wt switch main"\n');
    const { lines } = await printed(box, [
      ...["talk", "chat", "switch feature -x wt-talk"].map((command) => `wt ${command} | ${READER}`),
      pwd,
      "let output = wt hop",
      pwd,
    ]);
    assert.deepEqual(lines, ["first,second", "first,second", "first,second", feature, box.repo]);
  }, { needs: [program] });

  test(`${title}: a reader that stops early is no failure`, async (box) => {
    box.program("wt-endless", "exec yes");
    const { lines } = await printed(box, ["let first = wt endless | ^head -1", "print $first"]);
    assert.deepEqual(lines, ["y"]);
  }, { needs: [program] });

  test(`${title}: words reach the program as they would without the function`, async (box) => {
    box.program("wt-words", `printf '%s\\n' "$@"`);
    const { lines } = await printed(box, ["let n = '3'", `wt words 007 1e3 1kb --x="a b" '--y="c"' ~/x '~' $n`]);
    assert.deepEqual(lines, ["007", "1e3", "1kb", "--x=a b", '--y="c"', `${box.home}/x`, "~", "3"]);
  }, { needs: [program] });

  test(
    `${title}: a move in the middle of a stream is made at the next prompt, or reported in a script`,
    async (box) => {
      const feature = box.worktree("feature");
      box.program("wt-late", `(${DIALOGUE}); wt switch feature`);
      const { lines, stderr } = await printed(box, [`wt late | ${READER}`, pwd]);
      assert.deepEqual(lines, ["first,second", box.repo]);
      assert.match(stderr, /The shell stays where it is/);

      const start = writeScript(box, dialect, [dialect.source(await saveInit(box, dialect), "wt")]);
      await using terminal = await Terminal.start(box, [program, ...dialect.interactive(start)], { columns: 200 });
      const enter = async (line: string) => {
        await terminal.waitFor(/[>〉]( {4,}.*)?$/);
        await terminal.enter(line);
      };
      await enter(`wt late | ${READER}`);
      await terminal.waitFor("first,second");
      await enter("touch here");
      await eventually("the shell has moved", () => exists(join(feature, "here")));

      box.program("wt-hang", "[ -t 0 ] && [ -t 2 ] && echo on the terminal >&2; exec sleep 600");
      await enter("wt hang | lines");
      await terminal.waitFor("on the terminal");
      await terminal.press("C-c");
      await eventually("the temporary files go", () => temporaryFiles(box).length === 0);
    },
    { needs: [program, "tmux"] },
  );
}
