// The doctor's verdict beside what happens in a real terminal, for each shell and each kind of start-up file.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { probeShell } from "../../lib/shell/probe/probe.ts";
import type { Shell } from "../../lib/shell/shells.ts";
import { eventually, exists, findProgram, quote, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { SHELL_ENV } from "../support/shells.ts";
import { Terminal } from "../support/terminal.ts";

type Files = Record<string, string>;

interface Cell {
  files: Files;
  /** Whether the function works in a plain shell, and in a login shell. */
  works: [boolean, boolean];
  says?: RegExp;
}

interface Row {
  shell: Shell;
  program: string;
  /** Prints the directory into ~/where. */
  tell: string;
  flags?: string[];
  cells: Record<string, Cell>;
}

const skeleton = (name: string) => exists(`/etc/skel/${name}`) ? read(`/etc/skel/${name}`) : "";
const PATH = 'export PATH="$HOME/.local/bin:$PATH"\n';
const BASH = 'eval "$(wt config shell init bash)"\n';
const ZSH = 'eval "$(wt config shell init zsh)"\n';
const READS_BASHRC = { ".bash_profile": ". ~/.bashrc\n" };
const FISH_RC = ".config/fish/config.fish";
const FISH = "set -gx PATH ~/.local/bin $PATH\nwt config shell init fish | source\n";
const NU_RC = ".config/nushell/config.nu";
const NU_PATH = "$env.PATH = ($env.PATH | prepend ($env.HOME | path join .local/bin))\n";
const NU = "source ~/wt.nu\n";
const PWSH_RC = ".config/powershell/Microsoft.PowerShell_profile.ps1";
const PWSH =
  '$env:PATH = "$HOME/.local/bin:$env:PATH"; wt config shell init powershell | Out-String | Invoke-Expression\n';
const ELVISH_RC = ".config/elvish/rc.elv";
const ELVISH = "set paths = [~/.local/bin $@paths]; eval (wt config shell init elvish | slurp)\n";
const XONSH = "$PATH.insert(0, $HOME + '/.local/bin'); import subprocess; " +
  "execx(subprocess.check_output('wt config shell init xonsh'.split(), env=${...}.detype(), encoding='utf-8'))\n";

const ALL: [boolean, boolean] = [true, true];
const NONE: [boolean, boolean] = [false, false];

const TABLE: Row[] = [
  {
    shell: "bash",
    program: "bash",
    tell: "pwd >~/where",
    cells: {
      "stock Debian": {
        files: { ".bashrc": skeleton(".bashrc") + BASH, ".profile": skeleton(".profile") },
        works: NONE,
        says: /\.local\/bin is not on PATH when.*config shell install bash[^]*wt: command not found/,
      },
      "macOS-style": {
        files: { ".bashrc": PATH + BASH, ".bash_profile": PATH },
        works: [true, false],
        says: /login shell does not get it/,
      },
      "only a profile": { files: { ".bash_profile": PATH + BASH }, works: [false, true], says: /Only a login shell/ },
      "a guard": { files: { ...READS_BASHRC, ".bashrc": `[ -t 0 ] || return\n${PATH}${BASH}` }, works: ALL },
      "a deferred loader": {
        files: { ...READS_BASHRC, ".bashrc": `${PATH}later() { PROMPT_COMMAND=; ${BASH}}\nPROMPT_COMMAND=later\n` },
        works: ALL,
      },
      "exec tmux": {
        files: {
          ...READS_BASHRC,
          ".bashrc": `[ -n "$TMUX" ] || exec /usr/bin/env tmux new -A -s main >/dev/null 2>&1\n${PATH}${BASH}`,
        },
        works: ALL,
        says: /starts tmux/,
      },
      "exec tmux, whose pane reads another file": {
        files: { ".bash_profile": "", ".bashrc": `[ -n "$TMUX" ] || exec tmux\n${PATH}${BASH}` },
        works: NONE,
      },
      "a broken line": {
        files: { ...READS_BASHRC, ".bashrc": `${PATH}if then\n${BASH}` },
        works: NONE,
        says: /line 2: syntax error/,
      },
    },
  },
  {
    shell: "zsh",
    program: "zsh",
    tell: "pwd >~/where",
    cells: {
      "PATH set too late": { files: { ".zshrc": ZSH + PATH }, works: NONE, says: /not on PATH when/ },
      "macOS-style": { files: { ".zprofile": PATH, ".zshrc": ZSH }, works: [false, true], says: /Only a login shell/ },
      "a guard": { files: { ".zshrc": `[ -t 0 ] || return\n${PATH}${ZSH}` }, works: ALL },
      "a precmd loader": { files: { ".zshrc": `${PATH}precmd() { unfunction precmd; ${ZSH}}\n` }, works: ALL },
      "a zle -F loader": {
        files: { ".zshrc": `${PATH}later() { zle -F $1; ${ZSH}}\nexec {fd}</dev/null; zle -F $fd later\n` },
        works: ALL,
      },
      "exec tmux": {
        files: { ".zshrc": `[[ $TERM == (screen|tmux)* ]] || exec tmux\n${PATH}${ZSH}` },
        works: ALL,
        says: /starts tmux/,
      },
      "a line before compinit": {
        files: { ".zshrc": `${PATH}${ZSH}autoload -Uz compinit; compinit -u -D\n` },
        works: ALL,
        says: /changes directory\.$/,
      },
      "a broken line": { files: { ".zshrc": `${PATH}fi\n${ZSH}` }, works: NONE, says: /parse error/ },
    },
  },
  {
    shell: "fish",
    program: "fish",
    tell: "pwd >~/where",
    cells: {
      "only at login": { files: { [FISH_RC]: `if status is-login\n${FISH}end\n` }, works: [false, true] },
      "a guard": { files: { [FISH_RC]: `if isatty stdin\n${FISH}end\n` }, works: ALL },
      "a deferred loader": { files: { [FISH_RC]: `function later -e fish_prompt\n${FISH}end\n` }, works: ALL },
      "exec tmux": { files: { [FISH_RC]: `set -q TMUX; or exec tmux\n${FISH}` }, works: ALL, says: /starts tmux/ },
      "a broken line": { files: { [FISH_RC]: `${FISH}end\n` }, works: NONE, says: /'end' outside of a block/ },
    },
  },
  {
    shell: "nushell",
    program: "nu",
    tell: "$env.PWD | save -f ~/where",
    cells: {
      "no PATH": { files: { [NU_RC]: NU }, works: NONE, says: /not on PATH/ },
      "a guard": { files: { [NU_RC]: `if (is-terminal --stdin) { ${NU_PATH} }\n${NU}` }, works: ALL },
      "exec tmux": { files: { [NU_RC]: `if 'TMUX' not-in $env { exec tmux }\n${NU_PATH}${NU}` }, works: ALL },
      "a broken line": { files: { [NU_RC]: `${NU_PATH}${NU}let x = (\n` }, works: NONE, says: /nu::parser/ },
    },
  },
  {
    shell: "powershell",
    program: "pwsh",
    tell: "$PWD.Path >~/where",
    cells: {
      "a guard": { files: { [PWSH_RC]: `if ([Console]::IsInputRedirected) { return }\n${PWSH}` }, works: ALL },
      "a deferred loader": {
        files: { [PWSH_RC]: `$null = Register-EngineEvent PowerShell.OnIdle -MaxTriggerCount 1 -Action { ${PWSH} }\n` },
        works: ALL,
      },
      "a broken line": { files: { [PWSH_RC]: `${PWSH}if (\n` }, works: NONE, says: /ParserError/ },
    },
  },
  {
    shell: "elvish",
    program: "elvish",
    tell: "echo $pwd >~/where",
    // No socket can lie beneath a file, so it starts no daemon.
    flags: ["-sock", "/dev/null/socket"],
    cells: {
      "a guard": { files: { [ELVISH_RC]: `if ?(test -t 0) { ${ELVISH} }\n` }, works: ALL },
      "a broken line": { files: { [ELVISH_RC]: `fail oops\n${ELVISH}` }, works: NONE, says: /oops/ },
    },
  },
  {
    shell: "xonsh",
    program: "xonsh",
    tell: "echo $PWD > ~/where",
    cells: {
      "a guard": { files: { ".xonshrc": `import os\nif os.isatty(0):\n    ${XONSH}` }, works: ALL },
      "a broken line": { files: { ".xonshrc": `raise OSError('oops')\n${XONSH}` }, works: NONE, says: /oops/ },
    },
  },
];

/** Puts the launcher where the installer does, which is on the doctor's PATH but not on a new login's. */
function settleIn(box: Sandbox, program: string, files: Files) {
  const bin = join(box.home, ".local/bin");
  write(join(bin, "wt"), `#!/bin/sh\nexec ${quote(join(box.bin, "wt"))} "$@"\n`, 0o755);
  Object.assign(box.env, SHELL_ENV, { PATH: `${bin}:${box.env.PATH}`, SHELL: findProgram(program) });
  Deno.mkdirSync(join(box.home, ".local/share/fish/generated_completions"), { recursive: true });
  for (const [name, text] of Object.entries(files)) write(join(box.home, name), text);
  return box.worktree("feature");
}

/** Opens a terminal, types `wt switch`, and tells whether the shell followed. */
async function followsInTerminal(box: Sandbox, { program, tell, flags = [] }: Row, login: boolean, worktree: string) {
  const where = join(box.home, "where");
  const env = { ...box.env, PATH: "/usr/local/bin:/usr/bin:/bin", TMUX_TMPDIR: join(box.root, "tmp") };
  const settings = Object.entries(env).map((entry) => entry.join("="));
  const shell = [findProgram(program) ?? program, ...login ? ["-l"] : [], ...flags];
  await using terminal = await Terminal.start(box, ["-i", ...settings, ...shell]);
  try {
    // The second call allows for a loader that runs while the first is being typed.
    for (const _ of [1, 2]) {
      await terminal.waitFor((screen) => /[$#%>@❯〉] ?( {4}.*)?$/m.test(screen));
      if (program === "pwsh") await new Promise((resume) => setTimeout(resume, 700));
      await terminal.enter("wt switch feature");
      await eventually("the shell says where it is", async () => {
        await terminal.enter(tell);
        await new Promise((resume) => setTimeout(resume, 300));
        return exists(where) && read(where).trim();
      });
      const moved = read(where).trim() === worktree;
      if (moved || program !== "pwsh") return moved;
    }
    return false;
  } finally {
    await terminal.dispose();
    await box.run("tmux", ["-S", join(env.TMUX_TMPDIR, `tmux-${Deno.uid()}/default`), "kill-server"]);
    if (exists(where)) Deno.removeSync(where);
  }
}

for (const row of TABLE) {
  const { shell, program } = row;
  const kinds = shell === "elvish" ? [false] : [false, true];
  for (const [name, { files, works, says }] of Object.entries(row.cells)) {
    const needs = [program, "tmux", "script", ...name === "stock Debian" ? ["/etc/debian_version"] : []];
    test(`${shell}, ${name}: the doctor says what a terminal does`, async (box) => {
      const worktree = settleIn(box, program, files);
      if (shell === "nushell") write(join(box.home, "wt.nu"), (await box.wt(["config", "shell", "init", "nu"])).stdout);
      const env = { ...box.env, WORKTRUNK_PROBE_TIMEOUT_MS: "20000" };
      const report = await probeShell(shell, { env, commandName: "wt" });
      for (const login of kinds) {
        const follows = await followsInTerminal(box, row, login, worktree);
        assert.equal(follows, works[Number(login)], `the terminal, login: ${login}`);
        assert.equal((login ? report.login : report.interactive) === "working", follows, report.detail);
      }
      assert.equal(report.status === "working", !works.includes(false));
      if (says) assert.match(report.detail, says);
    }, { needs });
  }

  test(`${shell}: after install, a terminal whose PATH lacks the launcher has the function`, async (box) => {
    const worktree = settleIn(box, program, {});
    const env = { WORKTRUNK_PROBE_TIMEOUT_MS: "20000" };
    const { stderr } = await box.wt(["config", "shell", "install", shell, "--yes"], { env });
    assert.match(stderr, /a new terminal has the function/);
    for (const login of kinds) assert.ok(await followsInTerminal(box, row, login, worktree), `login: ${login}`);
  }, { needs: [program, "tmux", "script"] });
}

const RELEASED_LINE =
  'if type -P wt >/dev/null; then eval "$(command wt config shell init bash)"; fi # Added by wt config shell install\n';

const BASH_HOMES: Record<string, Files> = {
  "Debian's stock files": { ".bashrc": skeleton(".bashrc"), ".profile": skeleton(".profile") },
  "a profile that never reads .bashrc": { ".bashrc": "", ".bash_profile": "export EDITOR=vi" },
  "a profile that only mentions .bashrc": { ".bashrc": "", ".bash_profile": "alias rc='vi ~/.bashrc'\n" },
  "a profile that resets PATH last": { ".bashrc": "", ".bash_profile": ". ~/.bashrc\nPATH=/usr/bin:/bin\n" },
  "the first release's line": { ".bashrc": RELEASED_LINE, ".profile": `. ~/.bashrc\n${PATH}` },
};

for (const [name, files] of Object.entries(BASH_HOMES)) {
  test(`bash, ${name}: install makes both kinds of terminal work, and uninstall gives the files back`, async (box) => {
    const worktree = settleIn(box, "bash", files);
    await box.wt(["config", "shell", "install", "bash", "--yes"]);
    for (const login of [false, true]) assert.ok(await followsInTerminal(box, TABLE[0], login, worktree));
    assert.match((await box.wt(["config", "shell", "install", "bash"])).stderr, /already installed/);
    await box.wt(["config", "shell", "uninstall", "bash", "--yes"]);
    for (const [file, text] of Object.entries(files)) {
      assert.equal(read(join(box.home, file)), text.replace(RELEASED_LINE, ""));
    }
  }, { needs: ["tmux", "script"] });
}

test("install fails, with the shell's own words, when a new terminal does not get the function", async (box) => {
  settleIn(box, "bash", { ...READS_BASHRC, ".bashrc": "echo 'no plugin manager' >&2; return\n" });
  await box.refuses(
    ["config", "shell", "install", "bash", "--yes"],
    /does not get the function[^]*never runs[^]*no plugin manager/,
  );
}, { needs: ["script"] });

test("the probe neither joins the user's tmux server nor leaves one behind", async (box) => {
  const sockets = { TMUX_TMPDIR: join(box.root, "tmp") };
  const socket = join(sockets.TMUX_TMPDIR, `tmux-${Deno.uid()}/default`);
  const tmux = (...args: string[]) => box.run("tmux", ["-f", "/dev/null", ...args], { env: sockets });
  settleIn(box, "zsh", { ".tmux.conf": "run 'touch ~/started'\n" });
  await tmux("new", "-d", "-s", "main", "cat", ";", "set-hook", "-g", "client-attached", "run 'touch ~/joined'");
  try {
    for (const call of ["tmux", `${dirname(findProgram("tmux") ?? "")}/tmux -L other`, `tmux -S ${socket}`]) {
      write(join(box.home, ".zshrc"), `[ -n "$TMUX" ] || exec ${call} new -A -s main\n${PATH}${ZSH}`);
      const env = { ...box.env, ...sockets, TMUX: `${socket},1,0` };
      assert.match((await probeShell("zsh", { env, commandName: "wt" })).detail, /changes directory.*starts tmux/);
    }
    assert.deepEqual(["joined", "started"].filter((name) => exists(join(box.home, name))), []);
  } finally {
    await tmux("-S", socket, "kill-server");
  }
}, { needs: ["zsh", "tmux", "script"] });

test("a start-up file that hands over to another shell is named as the cause", async (box) => {
  settleIn(box, "bash", { ...READS_BASHRC, ".bashrc": "exec zsh\n", ".zshrc": "" });
  const { status, detail } = await probeShell("bash", { env: box.env, commandName: "wt" });
  assert.deepEqual([status, /puts zsh in its place/.test(detail)], ["broken", true]);
}, { needs: ["zsh", "script"] });
