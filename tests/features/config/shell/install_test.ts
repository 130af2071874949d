import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { loadingLine } from "../../../../lib/features/config/shell/install/loaders.ts";
import { hasLine, withLine, withoutLine } from "../../../../lib/features/config/shell/install/rc_line.ts";
import type { Shell } from "../../../../lib/shell/shells.ts";
import { decodeText, encodeText } from "../../../../lib/system/encoding.ts";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { DIALECTS, SHELL_ENV } from "../../../support/shells.ts";
import { Terminal } from "../../../support/terminal.ts";

const INSTALL = ["config", "shell", "install"];
const UNINSTALL = ["config", "shell", "uninstall"];
const LINE = loadingLine("bash", { commandName: "wt", program: "wt" });
const bytes = (text: string) => new TextEncoder().encode(text);

const textFiles = fc.record({
  text: fc.array(fc.constantFrom("a", "é世", "\n", "\r\n", "\r", "\\", "# wt", 'eval "$(wt config shell init bash)"'))
    .map((parts) => `#${parts.join("")}`),
  encoding: fc.constantFrom("utf-8", "utf-16le", "utf-16be"),
  byteOrderMark: fc.boolean(),
});

Deno.test("adding the line and removing it gives back the same bytes", () => {
  const files = fc.oneof(fc.uint8Array(), textFiles.map(encodeText), fc.constant(undefined));
  fc.assert(
    fc.property(files, (before) => {
      const after = withLine(before, LINE, "wt");
      assert.ok(hasLine(after, "wt") && !hasLine(after, "git-wt") && !hasLine(before, "wt"));
      assert.deepEqual(withoutLine(after, "wt"), before);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("the line is in the file's encoding, and lines added later stay lines of their own", () => {
  fc.assert(
    fc.property(textFiles, (file) => {
      const installed = decodeText(withLine(encodeText(file), LINE, "wt"));
      assert.ok(installed.text.includes(`\n${LINE} #`));
      const left =
        decodeText(withoutLine(encodeText({ ...installed, text: `${installed.text}later\n` }), "wt") ?? assert.fail())
          .text;
      assert.ok(left.startsWith(file.text) && left.endsWith("\nlater\n"));
      assert.match(left.slice(file.text.length), /^[\r\n]*later\n$/);
    }),
    { seed: 1, numRuns: 500 },
  );
});

/** Runs commands in a shell that has read its own start-up files. */
function inNewShell(box: Sandbox, shell: Shell, program: string, code: string) {
  return box.run(program, shell === "powershell" ? ["-Command", code] : ["-i", "-c", code], { env: SHELL_ENV });
}

const FILES: Record<string, string[]> = {
  bash: [".bashrc"],
  zsh: [".zshrc"],
  fish: [".config/fish/functions/wt.fish", ".config/fish/completions/wt.fish"],
  nushell: [".local/share/nushell/vendor/autoload/wt.nu"],
  powershell: [".config/powershell/Microsoft.PowerShell_profile.ps1"],
  elvish: [".config/elvish/rc.elv"],
  xonsh: [".xonshrc"],
};

for (const { shell, program, pwd } of DIALECTS) {
  test(`${shell}: install gives a new shell the function, and uninstall removes its files`, async (box) => {
    const outside = { cwd: box.home, env: SHELL_ENV };
    const files = (FILES[shell] ?? assert.fail(shell)).map((file) => join(box.home, file));
    const worktree = box.worktree("feature");
    await box.wt([...INSTALL, shell, "--yes"], outside);
    assert.ok(files.every(exists));
    if (shell === "nushell" || shell === "elvish") {
      // They read their start-up files only on a terminal.
      // No socket can lie beneath a file, so elvish starts no daemon.
      const flags = shell === "elvish" ? ["-sock", join(box.repo, "README.md/socket")] : [];
      await using terminal = await Terminal.start(box, [program, ...flags]);
      await terminal.waitFor(/\/repo/);
      await terminal.enter(`wt switch feature; ${pwd}`);
      await terminal.waitFor((screen) => screen.split("\n").includes(worktree));
    } else {
      const { stdout, stderr } = await inNewShell(box, shell, program, `wt switch feature\n${pwd}`);
      assert.ok(stdout.includes(worktree), stdout + stderr);
    }
    await box.wt([...UNINSTALL, shell, "--yes"], outside);
    assert.ok(!files.some(exists));
  }, { needs: [program, "tmux"] });
}

test("xonsh: the added line does without $(), and is harmless once wt is gone", async (box) => {
  const file = join(box.home, ".xonshrc");
  // On a busy machine, xonsh's $() now and then returns nothing. Here it always does.
  write(file, "__xonsh__.subproc_captured_stdout = lambda *_, **__: ''\n");
  await box.wt([...INSTALL, "xonsh", "--yes"]);
  const loaded = await inNewShell(box, "xonsh", "xonsh", "print(repr($(echo lost)), 'wt' in aliases)");
  assert.equal(loaded.stdout, "'' True\n");

  write(file, `$PATH = ['/nowhere']\n${read(file)}print('alive')\n`);
  Deno.removeSync(join(box.bin, "wt"));
  assert.equal((await inNewShell(box, "xonsh", "xonsh", "print('wt' in aliases)")).stdout, "alive\nFalse\n");
}, { needs: ["xonsh"] });

test("install asks first, keeps links, modes and bytes, and is safe to repeat", async (box) => {
  const [link, file] = [join(box.home, ".bashrc"), join(box.home, "dotfiles/bashrc")];
  const before = Uint8Array.from([...bytes("# wt config shell init bash\r\n# caf"), 0xe9]);
  write(file, before, 0o660);
  Deno.symlinkSync("dotfiles/bashrc", link);
  assert.match((await box.wt([...INSTALL, "bash", "--dry-run"])).stdout, /Add a line to ~\/\.bashrc/);
  await box.refuses([...INSTALL, "bash"], /--yes/);
  assert.deepEqual(Deno.readFileSync(file), before);

  await box.wt([...INSTALL, "bash", "--yes"]);
  assert.match((await box.wt([...INSTALL, "bash"])).stderr, /already installed/);
  const gone = await box.run("/bin/bash", ["-euc", `PATH=/nowhere; . "$0"; echo alive`, link]);
  assert.deepEqual(gone, { code: 0, stdout: "alive\n", stderr: "" });

  await box.wt([...UNINSTALL, "bash", "--yes"]);
  assert.deepEqual(Deno.readFileSync(file), before);
  assert.ok(Deno.lstatSync(link).isSymlink);
  assert.equal(Deno.statSync(file).mode, 0o100660);
});

test("a dangling link survives, and a read-only file or a working set-up is left alone", async (box) => {
  const [link, file] = [join(box.home, ".bashrc"), join(box.home, "bashrc")];
  Deno.symlinkSync(file, link);
  await box.wt([...INSTALL, "bash", "--yes", "--cmd", "git-wt"]);
  assert.match(read(file), /command wt config shell init bash --cmd git-wt/);
  await box.wt([...UNINSTALL, "bash", "--yes", "--cmd", "git-wt"]);
  assert.ok(exists(link) && !exists(file));

  write(file, "# mine\n", 0o444);
  await box.refuses([...INSTALL, "bash", "--yes"], /read-only[^]*if type -P wt .*config shell init bash/);
  assert.equal(read(file), "# mine\n");

  Deno.removeSync(file);
  const byHand = `PATH='${box.env.PATH}'; eval "$(wt config shell init bash)"\n`;
  write(file, byHand);
  assert.match((await box.wt([...INSTALL, "bash", "--yes"])).stderr, /already works/);
  await box.wt([...UNINSTALL, "bash", "--yes"]);
  assert.equal(read(file), byHand);
});

test("with no shell named, install covers those in use, under zsh's own ZDOTDIR", async (box) => {
  write(join(box.home, ".zshenv"), "echo banner; ZDOTDIR=$HOME/'z dot'\n");
  write(join(box.home, ".config/fish/config.fish"), "if status is-interactive\n    # As fish writes it\nend\n");
  await box.wt([...INSTALL, "--yes"], { env: SHELL_ENV });
  assert.match(read(join(box.home, "z dot/.zshrc")), /init zsh/);
  assert.ok(![".zshrc", ".xonshrc", ".config/fish/functions"].some((file) => exists(join(box.home, file))));
  await box.wt([...UNINSTALL, "--yes"], { env: SHELL_ENV });
  assert.ok(!exists(join(box.home, "z dot/.zshrc")));
}, { needs: ["zsh"] });

test("fish: the user's file is kept, a stale one is backed up, and install's own is refreshed", async (box) => {
  const folder = join(box.home, ".config/fish");
  const [own, old] = [join(folder, "functions/wt.fish"), "function wt\n    echo old\nend\n"];
  write(own, old);
  await box.refuses([...INSTALL, "fish", "--yes"], /file of your own/);
  await box.wt([...UNINSTALL, "fish", "--yes"]);
  assert.equal(read(own), old);

  Deno.removeSync(own);
  write(join(folder, "conf.d/wt.fish"), old);
  assert.match((await box.wt([...INSTALL, "fish", "--yes"])).stderr, /echo old/);
  const [backup] = [...Deno.readDirSync(join(folder, "conf.d"))];
  assert.ok(backup);
  assert.match(backup.name, /^wt\.fish\.bak\./);
  assert.equal(read(join(folder, "conf.d", backup.name)), old);

  const current = read(own);
  write(own, `${current.split("\n")[0]}\n# from another version\n`);
  await box.wt([...INSTALL, "fish", "--yes"]);
  assert.equal(read(own), current);
}, { needs: ["fish"] });

test("zsh: install tells what Tab still needs", async (box) => {
  write(join(box.home, ".zshenv"), "skip_global_compinit=1\n");
  const install = async () => (await box.wt([...INSTALL, "zsh", "--yes"], { env: SHELL_ENV })).stderr;
  assert.match(await install(), /has the function\n↳ .*Add `autoload -Uz compinit && compinit`/);
  write(join(box.home, ".zshenv"), "skip_global_compinit=1; autoload -Uz compinit; compinit -u -D\n");
  assert.match(await install(), /has the function\n$/);
}, { needs: ["zsh"] });
