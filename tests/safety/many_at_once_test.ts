import assert from "node:assert/strict";
import { join } from "node:path";
import { awaiting, eventuallyNoted, noted } from "../support/hooks.ts";
import { eventually, exists, read, type Result, type Sandbox, test, write } from "../support/sandbox.ts";
import { listed, registered, subjects, tip } from "../support/scenes.ts";

const ROUNDS = Number(Deno.env.get("WT_TEST_ROUNDS") ?? 1);
const AGENTS = Array.from({ length: 16 }, (_, index) => index);

function preMerge(box: Sandbox, script: string) {
  write(box.userConfig, `pre-merge = '''${script}'''\n`);
}

/** Starts every script at once. None may fail, warn, or let an error of git's through. */
async function together(box: Sandbox, scripts: string[]) {
  const results = await Promise.all(scripts.map((script) => box.run("sh", ["-ec", script])));
  const troubled = ({ code, stderr }: Result) => code !== 0 || /fatal|error|warning|▲|kept/i.test(stderr);
  assert.deepEqual(results.filter(troubled), []);
}

function assertOnlyMainIsLeft(box: Sandbox) {
  assert.deepEqual(registered(box), [box.repo]);
  assert.deepEqual([...Deno.readDirSync(box.root)].filter(({ name }) => name.startsWith("repo.")), []);
  assert.equal(box.git(["for-each-ref", "--format=%(refname)", "refs/heads"]), "refs/heads/main");
  assert.equal(box.git(["status", "--porcelain"]), "");
  assert.doesNotMatch(box.git(["config", "--list"]), /worktrunk\.state\.agent/);
}

/** Starts a merge of a new branch, and returns once it has said whom it waits for. */
async function waitingMerge(box: Sandbox, branch: string) {
  const log = join(box.home, `${branch}.log`);
  const cwd = box.worktree(branch, { [branch]: "x\n" });
  const merge = box.start("sh", ["-c", `exec wt merge --no-hooks 2>~/${branch}.log`], { cwd });
  await eventually(`${branch} waits`, () => exists(log) && read(log).includes("Waiting"));
  return { ...merge, cwd, said: () => read(log) };
}

test("sixteen agents create, commit and merge at once, and each commit is tested as it lands", async (box) => {
  preMerge(box, "git rev-parse HEAD >> ~/notes");
  const start = tip(box, "main");
  for (let round = 1; round <= ROUNDS; round++) {
    await together(
      box,
      AGENTS.map((agent) => {
        const branch = `agent/${round}/${agent}`;
        return `wt switch --create ${branch}; cd '${box.pathOf(branch)}'
          echo x > ${round}-${agent}; git add .; git commit -qm ${branch}; wt merge`;
      }),
    );
    assert.equal(new Set(subjects(box)).size, 1 + round * AGENTS.length);
    assert.equal(box.git(["rev-list", "--merges", "main"]), "");
    assert.deepEqual(noted(box), box.git(["rev-list", "--reverse", `${start}..main`]).split("\n"));
    assertOnlyMainIsLeft(box);
  }
});

test("sixteen removals at once succeed among lists and markers", async (box) => {
  for (let round = 1; round <= ROUNDS; round++) {
    for (const agent of AGENTS) {
      box.worktree(`agent/${agent}`);
      box.git(["config", `worktrunk.state.agent/${agent}.marker`, "busy"]);
    }
    if (round % 2 === 1) box.git(["pack-refs", "--all"]);
    await together(box, [
      ...AGENTS.map((agent) => `wt remove agent/${agent}`),
      ...AGENTS.slice(0, 4).flatMap(() => ["wt list", `wt config state marker set round-${round}`]),
    ]);
    assertOnlyMainIsLeft(box);
    assert.match(box.git(["config", "worktrunk.state.main.marker"]), new RegExp(`round-${round}`));
  }
});

test("git's passing failures are retried, and a half-made worktree is not listed", async (box) => {
  const failures = [
    ["worktree list", "Invalid path '/r/.git/worktrees/x': No such file or directory"],
    ["worktree add", "failed to read .git/worktrees/x/commondir: Success"],
    ["update-ref", "cannot lock ref 'refs/heads/a/b': unable to create directory for .git/refs/heads/a/b"],
  ];
  // With a worktree that is gone, wt asks git for the list.
  Deno.removeSync(box.worktree("gone"), { recursive: true });
  box.interceptGit(
    failures.map(([call, message], index) =>
      `case "$*" in *"${call}"*) mkdir ~/${index} 2>/dev/null && { echo "fatal: ${message}" >&2; exit 128; };; esac`
    ).join("\n"),
  );
  await box.wt(["switch", "--create", "a/b"]);
  assert.ok(failures.every((_, index) => exists(join(box.home, `${index}`))));
  write(join(box.repo, ".git/worktrees/repo.a-b/HEAD"), `${"0".repeat(40)}\n`);
  write(join(box.repo, ".git/worktrees/repo.a-b/locked"), "initializing\n");
  const row = await listed(box);
  assert.throws(() => row(null), /no row/);
});

test("a waiting merge names the holder, ends on Ctrl-C, and goes on when the holder is killed", async (box) => {
  preMerge(box, `echo testing >> ~/notes; exec >/dev/null 2>&1; ${awaiting("never")}`);
  const holder = box.start("wt", ["merge"], { cwd: box.worktree("slow", { slow: "x\n" }) });
  await eventuallyNoted(box, 1);
  const [impatient, patient, restless] = await Promise.all(
    ["impatient", "patient", "restless"].map((branch) => waitingMerge(box, branch)),
  );
  assert.match(patient.said(), new RegExp(`merge of slow into main.*${holder.pid}`));
  Deno.kill(-impatient.pid, "SIGINT");
  assert.equal((await impatient.result).code, 130);
  box.commit(restless.cwd, { later: "x\n" });
  // Its hook lives on.
  Deno.kill(holder.pid, "SIGKILL");
  assert.equal((await patient.result).code, 0, patient.said());
  assert.equal((await restless.result).code, 1);
  assert.match(restless.said(), /changed while its merge was waiting/);
  assert.deepEqual(subjects(box), ["Change patient", "Start"]);
  write(join(box.home, "never"), "");
  await holder.result;
});

test("a pre-merge hook can call wt, and a daemon that it leaves does not hold up the next merge", async (box) => {
  const merge = (branch: string, hook: string) => {
    preMerge(box, hook);
    return box.wt(["merge"], { cwd: box.worktree(branch, { [branch]: "x\n" }) });
  };
  await merge("agent1", `(${awaiting("never")}) >/dev/null 2>&1 &`);
  await merge("agent2", "wt list && wt config state marker set testing && wt step push");
  assert.match((await merge("agent3", "! wt merge")).stderr, /would run that hook again/);
  await merge("agent4", "wt merge --no-hooks");
  assert.equal(subjects(box).length, 5);
  assertOnlyMainIsLeft(box);
});

test("git's lock files are waited for, then named, and never deleted", async (box) => {
  box.git(["branch", "done"]);
  box.git(["pack-refs", "--all"]);
  await box.wt(["list"]);
  const locks = ["config.lock", "packed-refs.lock"].map((name) => join(box.repo, ".git", name));
  for (const lock of locks) write(lock, "");
  const [, removal] = await Promise.all([
    box.refuses(["config", "state", "marker", "set", "busy"], /config[^]*holds a lock/),
    box.tryWt(["remove", "done"]),
  ]);
  assert.match(removal.stderr, /packed-refs\.lock/);
  assert.ok(locks.every(exists) && tip(box, "done"));

  box.interceptGit(`case "$*" in *--replace-all*) "$GIT" "$@" && exit; code=$?; rm .git/*.lock; exit $code;; esac`);
  await box.wt(["config", "state", "marker", "set", "busy"]);
  assert.match(box.git(["config", "worktrunk.state.main.marker"]), /busy/);
});
