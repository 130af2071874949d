import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, findProgram, type Sandbox, test, write } from "../../support/sandbox.ts";

/** Leaves bash as the only shell on PATH, so that the doctor has one to start. */
function onlyBash(box: Sandbox, rc = 'eval "$(wt config shell init bash)"\n') {
  for (const name of "bash sh env git awk cat mktemp rm rmdir sleep touch".split(" ")) {
    Deno.symlinkSync(findProgram(name) ?? name, join(box.bin, name));
  }
  write(join(box.home, ".bashrc"), `PATH='${box.bin}'\n${rc}`);
  write(join(box.home, ".profile"), ". ~/.bashrc");
  Object.assign(box.env, { PATH: box.bin, WORKTRUNK_SHELL: "bash" });
}

async function doctor(box: Sandbox, cwd = box.repo) {
  const { code, stdout, stderr } = await box.tryWt(["doctor", "--format=json"], { cwd });
  assert.ok(stdout, stderr);
  const { shells, checks } = JSON.parse(stdout);
  return { code, shells, checks: Object.fromEntries(checks.map((check: { name: string }) => [check.name, check])) };
}

test("config show prints files, problems and the identifier, and starts no shell", async (box) => {
  onlyBash(box, `touch '${box.root}/started'\n`);
  box.git(["remote", "add", "origin", "https://me:secret@example.com/group/sub/repo.git"]);
  write(box.userConfig, 'path-template = "../x"\n[merge]\nsqash = true\nff = "yes"\n');
  write(join(box.repo, ".config/wt.toml"), 'pre-start = "echo \\u001b"\n# hidden\u202e\n');
  const { code, stdout } = await box.tryWt(["config", "show"]);
  assert.equal(code, 1);
  assert.match(stdout, /User config {2}~\/.config\/worktrunk\/config.toml\n {2}path-template/);
  assert.match(stdout, /path-template is now worktree-path/);
  assert.match(stdout, /config.toml:3: merge.sqash .*Did you mean merge.squash/);
  assert.match(stdout, /config.toml:4: merge.ff must be true or false/);
  assert.match(stdout, /hidden\\u\{202e\}/);
  assert.match(stdout, /Project {2}example.com\/group\/sub\/repo\n/);
  assert.match(stdout, /did not come through/);
  assert.doesNotMatch(stdout, /secret|not.configured/);
  write(box.userConfig, "");
  const json = await box.json(["config", "show"], { cwd: box.home, env: { WORKTRUNK_DIRECTIVE_CD_FILE: "x" } });
  assert.deepEqual([json.project, json.through_function, json.shells, json.checks], [null, true, [], []]);
  assert.equal(exists(join(box.root, "started")), false);
});

test("the doctor passes a healthy set-up, inside and outside a repository", async (box) => {
  onlyBash(box);
  write(box.userConfig, '[commit.generation]\ncommand = "cat >/dev/null; echo Add a README"\n');
  const { code, shells, checks } = await doctor(box);
  assert.deepEqual([code, shells.length, shells[0].status, shells[0].completions], [0, 1, "working", true]);
  assert.deepEqual(Object.keys(checks), ["git", "config", "llm", "worktrees"]);
  assert.match(checks.llm.detail, /Add a README/);
  assert.match((await box.wt(["doctor"], { cwd: box.home })).stdout, /✓ bash +working.*\(your shell\)[^]*✓ git/);
  assert.doesNotMatch(shells[0].detail, /did not come through/);
  const direct = await box.run("bash", ["-c", "WORKTRUNK_SHELL= wt doctor; true"]);
  assert.match(direct.stdout, /did not come through it/);
});

test("the doctor fails when the user's own shell does, while config show --full exits 0", async (box) => {
  onlyBash(box, "");
  const { code, shells } = await doctor(box);
  assert.deepEqual([code, shells[0].status], [1, "not-configured"]);
  assert.match((await box.wt(["config", "show", "--full"])).stdout, /User config[^]*✗ bash +not-configured/);
});

test("each failed check gives its remedy", async (box) => {
  const [moved, gone] = [box.worktree("moved"), box.worktree("gone")];
  Deno.renameSync(moved, `${moved}-elsewhere`);
  Deno.removeSync(gone, { recursive: true });
  box.git(["remote", "add", "origin", "git@github.com:owner/repo.git"]);
  write(box.userConfig, 'merge.ff = 1\ncommit.generation.command = "echo no key >&2; exit 3"\n');
  onlyBash(box);
  Deno.removeSync(join(box.bin, "git"));
  box.interceptGit('[ "$1" != --version ] || { echo git version 2.34.1; exit; }');
  const { code, checks } = await doctor(box);
  assert.deepEqual([code, Object.values(checks).some((check) => check.ok)], [1, false]);
  assert.match(checks.git.detail, /2\.34\.1 is too old.*2\.39/);
  assert.match(checks.config.detail, /config.toml:1: merge.ff/);
  assert.match(checks.forge.detail, /gh is not installed/);
  assert.match(checks.llm.detail, /exited with 3\nno key/);
  assert.match(checks.worktrees.detail, /gone, moved\n.*git worktree repair/);
});

test("the doctor mentions compat where Worktrunk has been, until it is set", async (box) => {
  onlyBash(box);
  assert.equal((await doctor(box)).checks.worktrunk, undefined);
  write(join(box.repo, ".git/wt/trash.lock"), "");
  write(join(box.home, ".config/fish/functions/wt.fish"), "# worktrunk shell integration for fish\n");
  const { code, checks } = await doctor(box);
  assert.equal(code, 0);
  assert.match(checks.worktrunk.detail, /wt\.fish, .*\.git\/wt\n.*compat = "worktrunk"/);
  write(box.userConfig, 'compat = "wt"');
  assert.equal((await doctor(box)).checks.worktrunk, undefined);
});

test("the doctor accepts a saved function of Worktrunk's", async (box) => {
  const saved = 'wt() { WORKTRUNK_DIRECTIVE_CD_FILE=~/to.$$ command wt "$@" && cd "$(cat ~/to.$$)"; }';
  write(join(box.home, "saved"), `# worktrunk shell integration for bash\n${saved}\n`);
  onlyBash(box, ". ~/saved\n");
  const { code, shells: [bash] } = await doctor(box);
  assert.deepEqual([code, bash.status], [0, "working"]);
  assert.match(bash.detail, /is Worktrunk's/);
});
