// A set-up that Worktrunk made. The files here are stand-ins that call the program as its own do.
import assert from "node:assert/strict";
import { join } from "node:path";
import { encodeText } from "../../../../lib/system/encoding.ts";
import { eventually, exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { SHELL_ENV } from "../../../support/shells.ts";
import { Terminal } from "../../../support/terminal.ts";

const INSTALL = ["config", "shell", "install"];
const UNINSTALL = ["config", "shell", "uninstall"];
const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };
const PROFILE = ".config/powershell/Microsoft.PowerShell_profile.ps1";
const NUSHELL = ".local/share/nushell/vendor/autoload";

/** Only the launcher keeps COMPLETE from Deno, and knows the name that it was called by. */
const LAUNCHER = Deno.env.get("WT_TEST_PROGRAM") ?? "/an installed wt";

const theirLine = (name: string, shell = "bash") =>
  `if command -v ${name} >/dev/null 2>&1; then eval "$(command ${name} config shell init ${shell})"; fi`;
const theirProfileLine = (pipe: string) =>
  `if (Get-Command wt -ErrorAction SilentlyContinue) { Invoke-Expression (& wt config shell init powershell${pipe}) }`;

function place(box: Sandbox, files: Record<string, string>) {
  return Object.entries(files).map(([name, text]) => {
    write(join(box.home, name), text);
    return join(box.home, name);
  });
}

test("a function that passes only a file for the directory moves, executes and gets the exit code", async (box) => {
  const path = box.worktree("feature");
  const script = `wt() { WORKTRUNK_DIRECTIVE_CD_FILE=~/to command wt "$@"; code=$?; cd "$(cat ~/to)"; return $code; }
    wt switch feature -x 'pwd; exit 7'; echo "$? $PWD"`;
  assert.equal((await box.run("bash", ["-c", script])).stdout, `${path}\n7 ${path}\n`);
});

test("COMPLETE is answered with the candidates, as each shell reads them", async (box) => {
  box.worktree("feature");
  box.git(["branch", "fix"]);
  write(join(box.repo, "some folder/file"), "");
  write(join(box.repo, "some file"), "");
  const ask = async (COMPLETE: string, words: string[], env = {}) =>
    (await box.wt(["--", "wt", ...words], { env: { COMPLETE, ...env } })).stdout;
  const inBash = { _CLAP_IFS: "\v", _CLAP_COMPLETE_INDEX: "2" };
  assert.equal(await ask("bash", ["switch", "f", "--yes"], inBash), "feature\vfix");
  assert.equal(await ask("bash", ["list", "--format", "=", "j"]), "json");
  assert.match(await ask("zsh", ["switch"], { _CLAP_COMPLETE_INDEX: "2" }), /^fix:branch$/m);
  assert.match(await ask("fish", ["switch", "ix"]), /^fix\tbranch$/m);
  assert.match(await ask("nu", ["swi"]), /^switch\t[^\n]+$/);
  assert.equal(await ask("powershell", ["-C", "so"]), "some folder/");
  assert.equal(await ask("fish", ["--config=./so"]), "--config=./some file\n--config=./some folder/");
  assert.equal(await ask("fish", []), "");
  assert.match((await box.wt(["--version"], { env: { COMPLETE: "1" } })).stdout, /^wt \d/);
}, { needs: [LAUNCHER] });

const LAZY_COMPLETERS = {
  bash: `later() { eval "$(WORKTRUNK_COMPLETE_NAME=git-wt COMPLETE=bash wt)"; _clap_complete_git_wt "$@"; }
    complete -o nospace -F later git-wt`,
  zsh: `autoload -Uz compinit; compinit -u
    later() { eval "$(WORKTRUNK_COMPLETE_NAME=git-wt COMPLETE=zsh wt)"; _clap_dynamic_completer_git_wt "$@"; }
    compdef later git-wt`,
};

for (const [shell, completer] of Object.entries(LAZY_COMPLETERS)) {
  test(`${shell}: Tab works through a completer that asks for its script at first use`, async (box) => {
    box.git(["branch", "zebra"]);
    place(box, { [`.${shell}rc`]: `${completer}\nPS1='ready> '\n` });
    await using terminal = await Terminal.start(box, [shell, "-i"]);
    await terminal.waitFor("ready>");
    await terminal.type("git-wt swi");
    await terminal.press("Tab");
    await terminal.waitFor("git-wt switch");
    await terminal.type("zeb");
    await terminal.press("Tab");
    await terminal.waitFor("git-wt switch zebra");
  }, { needs: [shell, "tmux", LAUNCHER] });
}

test("a link to the launcher gives the function its name", async (box) => {
  const path = box.worktree("feature");
  Deno.symlinkSync(LAUNCHER, join(box.bin, "git-wt"));
  const script = `${theirLine("git-wt")}\ngit-wt switch feature; pwd; type -t wt`;
  assert.equal((await box.run("bash", ["-c", script])).stdout, `${path}\nfile\n`);
}, { needs: [LAUNCHER] });

test("install keeps Worktrunk's line where it loads this function, and replaces it where it cannot", async (box) => {
  const text = `PATH='${box.env.PATH}'\n\n${theirLine("wt")}\n\n${theirLine("gone.exe-wt")}\n`;
  const [rc, profile] = place(box, {
    ".bashrc": text,
    [PROFILE]: `${theirProfileLine("")}\r\n`,
    ".profile": ". ~/.bashrc",
  });
  assert.match((await box.wt([...INSTALL, "bash"])).stderr, /already installed/);
  assert.equal(read(rc), text);
  await box.wt([...INSTALL, "bash", "--yes", "--cmd", "gone.exe-wt"]);
  assert.match(read(rc), /^PATH.*\n\n.* wt .*\n.*command wt config shell init bash --cmd gone.exe-wt.*\n$/);
  await box.tryWt([...INSTALL, "powershell", "--yes"], { env: { ...SHELL_ENV, WORKTRUNK_PROBE_TIMEOUT_MS: "1" } });
  assert.match(read(profile), /^.*Out-String.*Added by wt.*\n$/);
});

test("install replaces Worktrunk's files for fish and nushell, also in their older places", async (box) => {
  const current = place(box, {
    ".config/fish/functions/wt.fish": "# worktrunk shell integration for fish\nfunction wt; end\n",
    ".config/fish/completions/wt.fish": "# worktrunk completions for fish\n",
    [`${NUSHELL}/wt.nu`]: "# worktrunk shell integration for nushell\ndef wt [] {}\n",
  });
  const older = place(box, {
    ".config/fish/conf.d/wt.fish": "if type -q wt; command wt config shell init fish | source; end\n",
    ".config/nushell/vendor/autoload/wt.nu": "# worktrunk shell integration for nushell\n",
  });
  for (const shell of ["fish", "nu"]) await box.wt([...INSTALL, shell, "--yes"]);
  for (const path of current) assert.match(read(path), /^# Written by `wt config shell install`/);
  assert.deepEqual(older.filter(exists), []);
});

test("uninstall removes what Worktrunk wrote under any name, and nothing of the user's", async (box) => {
  const byHand = 'eval "$(wt config shell init zsh)"\n';
  const theirs = place(box, {
    ".config/fish/functions/git-wt.fish": "# worktrunk shell integration for fish\n",
    ".config/fish/completions/git-wt.fish": "# worktrunk completions for fish\n",
    [`${NUSHELL}/other.nu`]: "# worktrunk shell integration for nushell\n",
  });
  const [own, bash, zsh] = place(box, {
    ".config/fish/conf.d/all.fish": "set -x A 1\n# worktrunk shell integration for fish\n",
    ".bashrc": `# café\n\n${theirLine("wt")}\n\n${theirLine("git-wt")}\n`,
    ".zshrc": `${theirLine("wt", "zsh")}\n${byHand}`,
  });
  const wide = (text: string) => encodeText({ text, encoding: "utf-16le", byteOrderMark: true });
  write(join(box.home, PROFILE), wide(`${theirProfileLine(" | Out-String")}\r\n$mine = 1\r\n`));

  await box.wt([...UNINSTALL, "bash", "--yes", "--cmd", "git-wt"]);
  assert.equal(read(bash), `# café\n\n${theirLine("wt")}\n`);
  await box.wt([...UNINSTALL, "--yes"], { env: SHELL_ENV });
  assert.deepEqual([read(bash), read(zsh)], ["# café\n", byHand]);
  assert.deepEqual(Deno.readFileSync(join(box.home, PROFILE)), wide("$mine = 1\r\n"));
  assert.deepEqual([...theirs, own].filter(exists), [own]);
});

test("under compat, a line written by hand counts as installed, and goes if nothing depends on it", async (box) => {
  const load = 'eval "$(wt config shell init bash)"';
  const kept = `# ${load}\nA=1; ${load}\nif true; then\n  ${load}\nfi\n`;
  const [rc] = place(box, {
    ".bashrc": `return\n${load} # mine\n${theirLine("a")}\n${kept}source <(git wt config shell init bash)\n`,
  });
  assert.match((await box.wt([...INSTALL, "bash"], COMPAT)).stderr, /already installed/);
  await box.refuses([...INSTALL, "bash", "--cmd", "other", "--yes"], /has the line, but it never runs/);
  await box.refuses([...UNINSTALL, "bash"], /Nothing was changed/, { ...COMPAT, input: "n\n" });
  await box.refuses([...UNINSTALL, "bash"], /--yes/, { input: "y\n" });
  await box.wt([...UNINSTALL, "bash"], { ...COMPAT, input: "y\n" });
  assert.equal(read(rc), `return\n${kept}`);
  await box.refuses([...INSTALL, "--cmd", "a b"], /cannot be the name/, COMPAT);
});

test("show-theme shows each kind of message on stderr", async (box) => {
  const { stdout, stderr } = await box.wt(["config", "shell", "show-theme"], { cwd: box.home });
  assert.equal(stdout, "");
  assert.match(stderr, /^◎ [^]*^✓ [^]*^○ [^]*^↳ [^]*^▲ [^]*^✗ [^]*red green/m);
  assert.ok((await box.json(["config", "shell", "show-theme"])).styles.includes("dim"));
});

test("a nushell function that runs a program before it follows gets out of a removed worktree", async (box) => {
  const cwd = box.worktree("topic");
  const script = `let file = ($env.HOME | path join cd)
    with-env { WORKTRUNK_DIRECTIVE_CD_FILE: $file } { ^wt remove }
    cd (^cat $file); print $env.PWD`;
  assert.equal((await box.run("nu", ["-n", "-c", script], { cwd })).stdout, `${box.repo}\n`);
  await eventually("the empty folder goes", () => !exists(cwd));
}, { needs: ["nu"] });
