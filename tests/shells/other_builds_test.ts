// Installing and the doctor, on the builds of shells that the environment names. `deno task shells` names them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { probeShell, type ShellReport } from "../../lib/shell/probe/probe.ts";
import { quote, read, test, write } from "../support/sandbox.ts";

const POSIX = {
  alias: "alias wt='ls -l'",
  stranger: "function wt { :; }",
  habits: "alias printf=false type=false complete=false; set -euC",
};

const KINDS = [
  { variable: "WT_TEST_BASH3", shell: "bash", name: "bash", file: ".bashrc", ...POSIX },
  {
    variable: "WT_TEST_OSH",
    shell: "oil",
    name: "osh",
    file: ".config/oils/oshrc",
    ...POSIX,
    habits: `${POSIX.habits}; shopt -s strict:all`,
  },
  {
    variable: "WT_TEST_NU",
    shell: "nushell",
    name: "nu",
    file: ".local/share/nushell/vendor/autoload/wt.nu",
    alias: "alias wt = ls -l",
    stranger: "def wt [] { }",
    habits: "alias save = print; alias open = print",
  },
] as const;

for (const { variable, shell, name, file, alias, stranger, habits } of KINDS) {
  for (const program of Deno.env.get(variable)?.split(":").filter(Boolean) ?? []) {
    test(`${name} (${program}): the doctor finds an install, and what stands in its way`, async (box) => {
      box.program(name, `exec ${quote(program)} "$@"`);
      const startUp = join(box.home, file);
      const expect = async (status: ShellReport["status"], detail: RegExp) => {
        const report = await probeShell(shell, { env: box.env, commandName: "wt" });
        assert.equal(report.status, status, report.detail);
        assert.match(report.detail, detail);
        return report;
      };
      await expect("not-configured", /config shell install/);

      await box.wt(["config", "shell", "install", shell, "--yes"]);
      const installed = read(startUp);
      const { stdout } = await box.tryWt(["doctor", "--format=json"]);
      const { status, detail, completions, source } = JSON.parse(stdout).shells
        .find((report: ShellReport) => report.shell === shell);
      assert.equal(status, "working", detail);
      assert.ok(completions);
      // Osh and older releases of nushell cannot name the file.
      if (shell === "bash" || source !== null) assert.equal(source, startUp);

      write(startUp, `${installed}\n${habits}\n`);
      assert.ok((await expect("working", /changes directory/)).completions);

      write(startUp, `${alias}\n`);
      await expect("shadowed", /is an alias \(ls -l\)/);
      write(startUp, `${stranger}\n`);
      assert.equal((await expect("shadowed", /another function/)).completions, false);
    }, { needs: [program] });
  }
}

test("a build of nushell that garbles its own folders is refused", async (box) => {
  // As conda-forge's 0.107.0 does.
  box.program("nu", `printf '<wt>%s/\\0\\0/autoload</wt>' "$HOME"`);
  await box.refuses(["config", "shell", "install", "nushell", "--yes"], /nu is damaged/);
});
