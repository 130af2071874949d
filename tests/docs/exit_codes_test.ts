// Provokes rows of docs/reference/exit-codes.md, and takes the code to expect from the page.
import assert from "node:assert/strict";
import { join } from "node:path";
import { findProgram, type Options, type Sandbox, test, write } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";
import { tablesOf } from "./tables.ts";

const ROWS = tablesOf("docs/reference/exit-codes.md").flatMap(({ place, rows }) =>
  rows.map(([code, when]) => ({ code, when, compat: place.endsWith("#under-compat") }))
);

/** What every failing hook and command here exits with. */
const OWN = 7;

/** Gives a function that runs a line of shell, and expects the code of the one row that has these words. */
function provoker(box: Sandbox, { compat = false } = {}) {
  if (compat) box.env.WORKTRUNK_COMPAT = "worktrunk";
  box.program("fail", `exit ${OWN}`);
  return async (words: string, line: string, options: Options & { gits?: number } = {}) => {
    const rows = ROWS.filter((row) => row.compat === compat && row.when.includes(words));
    assert.equal(rows.length, 1, `rows with "${words}"`);
    const expected = { "its own": OWN, "git's": options.gits }[rows[0].code] ?? Number(rows[0].code);
    const { code, stderr } = await box.run("/bin/sh", ["-c", line], options);
    assert.equal(code, expected, `${line}\n${stderr}`);
    assert.doesNotMatch(stderr, /Unexpected error/);
  };
}

const failing = (key: string) => `--config-set '${key}="fail"'`;

test("the exit codes that all commands share are as the reference says", async (box) => {
  const provoke = provoker(box);
  await provoke("success", "wt list --config-set odd=1");
  await provoke("a failure or a refusal", "wt switch lost");
  await provoke("bad usage", "wt list --lost");
  await provoke("bad usage", "wt merge --abort --continue");
  await provoke("without its subcommand", "wt step");
  await provoke("not on `PATH`", "wt list", { env: { PATH: box.bin } });
  await provoke("a `pre-` hook", `wt switch -c one ${failing("pre-switch")}`);
  await provoke("a `post-` hook", `wt switch -c one ${failing("post-create")}`);
  await provoke("in the foreground", `wt hook post-start --foreground ${failing("post-start")}`);
  await provoke("an alias", `wt ${failing("aliases.own")} own`);
  box.program("wt-extra", "fail");
  await provoke("an extension", "wt extra");
  await provoke("`--execute`", "wt switch one -x fail");
  await provoke("`wt step tether`", "wt step tether -- fail");
  await provoke("`wt step for-each`", "wt step for-each -- fail");
  for (const signal of ["HUP", "INT", "TERM"]) {
    const hook = `pre-merge="kill -${signal} $WT; for _ in $(seq 200); do sleep 0.05; done"`;
    write(join(box.root, "signalled"), `export WT=$$; exec wt hook pre-merge --config-set '${hook}'`);
    await provoke(`SIG${signal}`, `sh ../signalled; exit $?`);
  }
  await provoke("outside a repository", "wt list statusline && wt config state marker set x", { cwd: box.home });
  await provoke("has no repository to describe", "wt list statusline --format=json", { cwd: box.home });
  write(join(box.root, "broken.toml"), `list.full = "yes"`);
  await provoke("a config file", "wt config show --config ../broken.toml");
  await provoke("only a variable or", "wt config show --config-set list.full=3");
  box.commit(box.repo, { "package.json": "{}", "package-lock.json": "{}" });
  box.program("npm", "fail");
  await provoke("install dependencies", "wt create two --yes");
  write(join(box.repo, ".config/wt.toml"), `pre-switch = "true"`);
  await provoke("consent", "wt switch one");
  for (const name of ["git", "bash", "sh"]) Deno.symlinkSync(findProgram(name) ?? "", join(box.bin, name));
  await provoke("`doctor`: a check fails", "wt doctor", { env: { PATH: box.bin } });
  await provoke("`config show --full`", "wt config show --full", { env: { PATH: box.bin } });
});

test("the exit codes of landing and removing are as the reference says", async (box) => {
  const provoke = provoker(box);
  await provoke("nothing to undo", "wt undo --yes");
  await provoke("finds nothing to land", "wt merge --all --yes");
  await provoke("on the target", "wt merge");
  await provoke("no merge that has stopped", "wt merge --abort");
  const one = { cwd: box.worktree("one", { "README.md": "one\n" }) };
  await provoke("`--check` finds nothing", "wt conflicts --check");
  await provoke("nothing to commit", "wt step commit", one);
  await provoke("has nothing to do", "wt step squash && wt step rebase && wt step push", { cwd: box.worktree("idle") });
  const rival = { cwd: box.worktree("rival", { "README.md": "rival\n" }) };
  await provoke("without `--check`", "wt conflicts");
  await provoke("`--check` finds a conflict", "wt conflicts --check");
  await provoke("shows a difference", "wt compare one rival && wt step diff", one);
  await provoke("`--exit-code`", "wt step diff -- --exit-code", { ...one, gits: 1 });
  await provoke("`pre-merge` fails", `wt merge ${failing("pre-merge")}`, one);
  await provoke("`pre-remove` fails", `wt merge ${failing("pre-remove")}`, one);
  await provoke("foresees a conflict", "wt merge --dry-run", rival);
  await provoke("one was skipped", "wt merge --all --yes");
  await provoke("it stopped at a conflict", "wt merge", rival);
  await box.wt(["merge", "--abort"], rival);
  await provoke("`wt step rebase`", "wt step rebase", rival);
  box.git(["rebase", "--abort"], rival.cwd);
  await provoke("unmerged branch was kept", "wt remove rival");
  await provoke("a name was refused", "wt remove one lost");
  const held = { cwd: box.worktree("held", { held: "new\n" }) };
  box.git(["worktree", "lock", held.cwd]);
  await provoke("even if the worktree has to stay", "wt merge", held);
  box.git(["worktree", "add", "-q", "--lock", "-b", "astray", join(box.root, "elsewhere")]);
  await provoke("skips a worktree", "wt step relocate");
});

test("the exit codes of wt agent are as the reference says", async (box) => {
  const provoke = provoker(box);
  await using agents = new StandIn(box);
  await provoke("there is no agent", "wt agent wait");
  await provoke("has no agent", "wt agent read main");
  await agents.start("failed", "exit 3");
  await provoke("even if one failed", "wt agent wait");
  await agents.start("busy", "work");
  await provoke("`--timeout`", "wt agent wait --timeout 0.1s");
}, { needs: ["tmux"] });

test("the exit codes under compat are as the reference says", async (box) => {
  const provoke = provoker(box, { compat: true });
  const one = { cwd: box.worktree("one", { one: "new\n" }) };
  await provoke("without its subcommand", "wt step");
  await provoke("on the target", "wt merge");
  await provoke("`pre-remove` fails", `wt remove one ${failing("pre-remove")}`);
  await provoke("`wt step tether`", "wt step tether -- fail");
  await provoke("--foreground", `wt hook post-start --foreground ${failing("post-start")}`);
  await provoke("bad values", "wt step prune --min-age=soon");
  await provoke("unknown alias", "wt config alias show lost");
  await box.wt(["config", "state", "marker", "set", "note"]);
  await provoke("you answer no", "wt config state clear", { input: "n\n" });
  await provoke("uncommitted work", `wt merge --config-set 'pre-merge="touch late"'`, one);
});
