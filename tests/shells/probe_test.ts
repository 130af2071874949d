import assert from "node:assert/strict";
import { join } from "node:path";
import { renderFunction } from "../../lib/shell/function.ts";
import { installedShells, usersShell } from "../../lib/shell/installed.ts";
import { probeShell, type ShellReport } from "../../lib/shell/probe/probe.ts";
import type { Shell } from "../../lib/shell/shells.ts";
import { listProcesses } from "../../lib/system/process_table.ts";
import { eventually, exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { DIALECTS, SHELL_ENV } from "../support/shells.ts";

const START_UP: Record<string, { file: string; load: string; stranger: string }> = {
  bash: { file: ".bashrc", load: 'eval "$(wt config shell init bash)"', stranger: "function wt { :; }" },
  zsh: { file: ".zshrc", load: 'eval "$(wt config shell init zsh)"', stranger: "function wt { :; }" },
  fish: { file: ".config/fish/config.fish", load: "wt config shell init fish | source", stranger: "function wt; end" },
  nushell: { file: ".local/share/nushell/vendor/autoload/wt.nu", load: "", stranger: "def wt [] { }" },
  powershell: {
    file: ".config/powershell/Microsoft.PowerShell_profile.ps1",
    load: "wt config shell init powershell | Out-String | Invoke-Expression",
    stranger: "function wt { }",
  },
  elvish: { file: ".config/elvish/rc.elv", load: "eval (wt config shell init elvish | slurp)", stranger: "fn wt { }" },
  xonsh: {
    file: ".xonshrc",
    load: "import subprocess\n" +
      'execx(subprocess.check_output("wt config shell init xonsh".split(), env=${...}.detype(), encoding="utf-8"))',
    stranger: "aliases['wt'] = lambda: 0",
  },
};

const ALIASES: Partial<Record<Shell, string>> = {
  bash: "alias wt=ls",
  fish: "alias wt=ls",
  nushell: "alias wt = ls",
  powershell: "Set-Alias wt Get-Date",
  xonsh: "aliases['wt'] = 'ls'",
};

/** As if the doctor had been called through the function, which must not count for the probed shell. */
const INHERITED = { WORKTRUNK_SHELL: "zsh", WORKTRUNK_WRAPPER_VERSION: "1" };

function probe(box: Sandbox, shell: Shell, startUp: string, env = {}, signal?: AbortSignal) {
  const setPath = { bash: "PATH=", zsh: "PATH=", powershell: "$env:PATH = " }[shell as string];
  write(join(box.home, START_UP[shell].file), `${setPath ? `${setPath}'${box.env.PATH}'\n` : ""}${startUp}\n`);
  write(join(box.home, ".bash_profile"), ". ~/.bashrc");
  // Keeps fish from reading every manual page on its first start.
  Deno.mkdirSync(join(box.home, ".local/share/fish/generated_completions"), { recursive: true });
  return probeShell(shell, {
    env: { ...box.env, ...SHELL_ENV, ...INHERITED, WORKTRUNK_PROBE_TIMEOUT_MS: "20000", ...env },
    commandName: "wt",
    signal,
  });
}

function expect(report: ShellReport, status: ShellReport["status"], detail: RegExp) {
  assert.equal(report.status, status, `${report.shell}: ${report.detail}`);
  assert.match(report.detail, detail);
}

async function assertEnded(file: string) {
  const pids = read(file).trim().split("\n").map(Number);
  assert.deepEqual((await listProcesses()).filter(({ pid }) => pids.includes(pid)), []);
}

for (const { shell, program } of DIALECTS) {
  test(`${shell}: the probe tells our function from another, and leaves no history`, async (box) => {
    const { file, load, stranger } = START_UP[shell];
    const alias = ALIASES[shell];
    const compinit = shell === "zsh" ? "\nautoload -Uz compinit; compinit -u -D" : "";
    const line = load || (await box.wt(["config", "shell", "init", shell])).stdout;
    const report = await probe(box, shell, `echo 'a banner'\n${line}${compinit}`);
    expect(report, "working", /changes directory/);
    if (["bash", "zsh", "fish", "nushell"].includes(shell)) assert.equal(report.source, join(box.home, file));
    assert.ok(report.completions, "completions");
    expect(await probe(box, shell, stranger), "shadowed", /another function/);
    if (alias) expect(await probe(box, shell, alias), "shadowed", /is an alias/);
    expect(await probe(box, shell, ""), "not-configured", /config shell install/);
    assert.equal((await box.run("grep", ["-rlE", "__probe|wt-[0-9a-f]+/script", box.home])).stdout, "");
    assert.equal((await box.run("find", [box.root, "-type", "s", "-o", "-name", "*.bolt"])).stdout, "");
  }, { needs: shell === "elvish" ? [program, "script"] : [program] });
}

test("the probe names the file, however the line is reached", async (box) => {
  const file = join(box.home, "rc d/wt.sh");
  write(file, START_UP.bash.load);
  const looped = await probe(box, "bash", 'set -euC; for f in ~/"rc d"/*.sh; do . "$f"; done');
  expect(looped, "working", /changes directory/);
  assert.equal(looped.source, file);

  write(file, "load() { source <(wt config shell init bash); }; load");
  const sourced = await probe(box, "bash", `. '${file}'`);
  expect(sourced, "working", /changes directory/);
  assert.equal(sourced.source, file);

  write(join(box.home, ".zshenv"), `PATH='${box.env.PATH}' ZDOTDIR=~/zsh skip_global_compinit=1`);
  write(join(box.home, "zsh/.zshrc"), "source <(wt config shell init zsh)");
  const moved = await probe(box, "zsh", "");
  expect(moved, "working", /compinit/);
  assert.deepEqual([moved.source, moved.completions], [join(box.home, "zsh/.zshrc"), false]);
}, { needs: ["bash", "zsh"] });

test("the probe tells what stands in the way", async (box) => {
  const ours = renderFunction("zsh", "wt");
  const zsh = (startUp: string) => probe(box, "zsh", startUp);
  expect(await zsh(`return\n${ours}`), "not-configured", /install zsh/);
  expect(await zsh(`${ours}\nalias wt='touch ~/ran'`), "shadowed", /alias \(touch/);
  assert.ok(!exists(join(box.home, "ran")));
  expect(await zsh(`${ours}\nalias wt='noglob wt'`), "working", /changes directory/);
  write(join(box.root, "other/wt"), "#!/bin/sh\n", 0o755);
  for (const rest of ["", ours]) expect(await zsh(`PATH=${box.root}/other:$PATH\n${rest}`), "shadowed", /other\/wt/);
  for (const version of ["WORKTRUNK_WRAPPER_VERSION=0", ""]) {
    expect(await zsh(ours.replace(/WORKTRUNK_WRAPPER_VERSION=\d+/, version)), "outdated", /another version/);
  }
  expect(await zsh(`${ours}\nfunction wt { (__wt_run wt "$@") }`), "broken", /does not change directory/);
  expect(await zsh(`exit\n${ours}`), "broken", /`exit`, or an `exec`/);
  expect(await zsh(`exec sh\n${ours}`), "broken", /puts sh in its place/);
}, { needs: ["zsh"] });

test("nothing outlives a probe that ends, hangs or is interrupted", async (box) => {
  const pids = join(box.home, "pids");
  const jobs = "set -m; sleep 300 & echo $! >>~/pids; set +m; (setsid sleep 300 & echo $! $$ | tr ' ' '\\n' >>~/pids)";
  write(join(box.home, ".bash_history"), "ls\n".repeat(600));
  expect(await probe(box, "bash", `${jobs}; PROMPT_COMMAND='history -w'`), "not-configured", /install bash/);
  await assertEnded(pids);
  assert.equal(read(join(box.home, ".bash_history")), "ls\n".repeat(600));

  const hang = `${jobs}; trap '' TERM HUP; touch ~/waiting; exec sleep 300`;
  expect(await probe(box, "bash", hang, { WORKTRUNK_PROBE_TIMEOUT_MS: "700" }), "timeout", /command that waits/);
  await assertEnded(pids);

  const interruption = new AbortController();
  const interrupted = probe(box, "bash", hang.replace("waiting", "again"), {}, interruption.signal);
  await eventually("the start-up file waits", () => exists(join(box.home, "again")));
  interruption.abort(new Error("Ctrl-C"));
  await assert.rejects(interrupted, /Ctrl-C/);
  await assertEnded(pids);
}, { needs: ["bash", "setsid"] });

test("nothing is typed into a program that rc.elv starts", async (box) => {
  const report = await probe(box, "elvish", "cat >~/typed", { WORKTRUNK_PROBE_TIMEOUT_MS: "1000" });
  expect(report, "timeout", /command that waits/);
  assert.ok(!exists(join(box.home, "typed")) || read(join(box.home, "typed")) === "");
}, { needs: ["elvish", "script"] });

test("shells are found on PATH, and the function's word counts before $SHELL", async (box) => {
  box.program("nu", "");
  box.program("osh", "");
  assert.deepEqual(installedShells({ PATH: box.bin }), ["nushell", "oil"]);
  assert.equal(await usersShell({ WORKTRUNK_SHELL: "fish", SHELL: "/bin/zsh" }), "fish");
});
