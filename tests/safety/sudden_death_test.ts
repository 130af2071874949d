// SIGKILL at each git call. With WT_TEST_KILL=after, the call runs to its end first.
// `merge --all` makes so many that only each fifth is tried, except in a thorough run.
import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, Sandbox, test, THOROUGH, write, WT_FROM_SOURCE } from "../support/sandbox.ts";

const DATE = "2024-01-01T00:00:00Z";
const MERGE = ["merge", "-m", "Land"];
const MERGE_ALL = ["merge", "--all", "--yes"];
const REMOVE = ["remove", "-f", "-D", "feature"];
const RENAME = ["rename", "feature", "renamed"];
const RESTACK = ["step", "restack", "--all"];
const INTERRUPTED = /An earlier command was interrupted/g;

/** A dirty `feature` with two commits, behind a `main` that has uncommitted work. It lives in one folder, to be copied. */
class Scene {
  readonly world;
  readonly main;
  readonly feature;
  readonly start;
  readonly told = new Set<string>();

  constructor(readonly box: Sandbox, { stacked = false, withRival = false } = {}) {
    Object.assign(box.env, { GIT_AUTHOR_DATE: DATE, GIT_COMMITTER_DATE: DATE, GIT_OPTIONAL_LOCKS: "0" });
    this.world = join(box.root, "world");
    const [main, feature] = [this.main, this.feature] = [join(this.world, "main"), join(this.world, "feature")];
    box.git(["init", "-q", "--template=", main]);
    box.commit(main, { ".gitignore": ".env\n", both: "0", gone: "0", notes: "0" });
    box.git(["worktree", "add", "-q", "-b", "feature", feature], main);
    box.git(["config", "branch.feature.description", "kept"], main);
    box.commit(feature, { one: "1" });
    box.commit(feature, { two: "2" });
    if (withRival) {
      const rival = join(this.world, "rival");
      box.git(["worktree", "add", "-q", "-b", "rival", rival], main);
      box.commit(rival, { ahead: "conflicts" });
      write(join(rival, "idea"), "untracked in rival");
    }
    box.commit(main, { ahead: "3" });
    if (stacked) {
      box.git(["branch", "below"], main);
      box.git(
        ["branch", "above", box.git(["commit-tree", "-m", "Above", "-p", "feature", "feature^{tree}"], main)],
        main,
      );
      box.git(["config", "branch.feature.wt-base", `1 ${box.sha("main~", main)} below`], main);
      box.git(["config", "branch.above.wt-base", `1 ${box.sha("feature", main)} feature`], main);
    }
    write(join(main, "notes"), "unstaged in main");
    write(join(main, "draft"), "untracked in main");
    write(join(feature, "both"), "staged");
    box.git(["add", "both"], feature);
    write(join(feature, "both"), "unstaged");
    write(join(feature, "new/file"), "untracked");
    write(join(feature, ".env"), "ignored");
    Deno.removeSync(join(feature, "gone"));
    this.start = this.work();
    const finish = Deno.env.get("WT_TEST_KILL") === "after" ? '"$GIT" "$@"' : "";
    box.interceptGit(`if [ -n "$KILL_AT" ]; then
      echo $$ >> '${box.root}/calls'
      n=0; while read -r pid; do n=$((n + 1)); [ "$pid" = $$ ] && break; done < '${box.root}/calls'
      if [ $n = "$KILL_AT" ]; then ${finish}
        kill -9 $PPID; exit 1
      fi
    fi`);
  }

  files(folder = this.world): string[] {
    return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
      isDirectory ? this.files(join(folder, name)) : [join(folder, name)]
    ).sort();
  }

  indexes() {
    return [this.main, this.feature].filter((path) => exists(join(path, ".git")))
      .map((path) => this.box.tryGit(["ls-files", "--stage"], path).stdout);
  }

  /** All that belongs to the user. */
  work() {
    const git = (...args: string[]) => this.box.git(args, this.main);
    return {
      branches: git("for-each-ref", "refs/heads/", "refs/stash"),
      worktrees: git("worktree", "list", "--porcelain"),
      config: git("config", "--local", "--list").split("\n").filter((line) => line.startsWith("branch.")),
      indexes: this.indexes(),
      files: this.files().filter((path) => !/\/\.git(\/|$)/.test(path)).map((path) => [path, read(path)]),
    };
  }

  /** What is on disk, apart from times and random names. */
  fingerprint(only?: RegExp) {
    const contents = this.files().filter((path) => only?.test(path) ?? true)
      .map((path) => /\/objects\/|\/index$|\/scratch\/|\.holder$/.test(path) ? path : path + read(path));
    return [...contents, ...only ? [] : this.indexes()].join("\n")
      .replace(/\b\w{9}-[0-9a-f]{4}\b|\b[0-9a-f]{8}\b|"(checksum|time|undone|pid|work)":\d+|\d{13}/g, "");
  }

  entries() {
    return this.files().filter((path) => path.endsWith("/entry.json"));
  }

  wt(args: string[]) {
    return this.box.wt(args, { cwd: this.main });
  }

  /** The background clean-up outlives wt, and names its job file on its command line. */
  async quiet() {
    if (!exists(join(this.main, ".git/wt/trash"))) return;
    const job = join(this.box.env.TMPDIR, "wt-job-");
    await eventually(
      "the clean-up ends",
      async () => !(await this.box.run("ps", ["-A", "-ww", "-o", "args="])).stdout.includes(job),
    );
  }

  async copy(from: string, to: string) {
    if (exists(to)) Deno.removeSync(to, { recursive: true });
    assert.equal((await this.box.run("cp", ["-Rp", from, to])).code, 0);
  }

  /** Returns whether wt died, which it does unless it makes fewer calls. */
  async killAt(call: number, args: string[]) {
    write(join(this.box.root, "calls"), "");
    const cwd = args === MERGE ? this.feature : this.main;
    const { code, stderr } = await this.box.tryWt(args, { cwd, env: { KILL_AT: String(call) } });
    assert.ok(code === (args === MERGE_ALL ? 1 : 0) || code === 137, stderr);
    await this.quiet();
    return code === 137;
  }

  /** Kills wt at the first call after which `reached` holds. */
  async killWhen(args: string[], reached: () => boolean) {
    for await (const _ of this.deaths(args)) if (reached()) return;
    assert.fail("that moment never came");
  }

  async *deaths(args: string[]) {
    const saved = join(this.box.root, "saved");
    await this.copy(this.world, saved);
    const untouched = this.fingerprint();
    const stride = args === MERGE_ALL && !THOROUGH ? 5 : 1;
    for (let call = 1; await this.killAt(call, args); call += stride) {
      const state = this.fingerprint();
      const changed = (yield { call, state }) || state !== untouched;
      if (changed) await this.copy(saved, this.world);
    }
  }

  async assertNextCommandTells(entry?: string) {
    const unfinished = entry && JSON.parse(read(entry)).state !== "finished";
    const next = await this.wt(["switch", "--create", "next", "--no-cd"]);
    assert.equal(next.stderr.match(INTERRUPTED)?.length, unfinished ? 1 : undefined, next.stderr);
    if (unfinished) assert.match(next.stderr, new RegExp(`has been put back|wt undo ${entry.split("/").at(-2)}`));
    this.box.git(["worktree", "remove", `${this.main}.next`], this.main);
    this.box.git(["branch", "-D", "next"], this.main);
  }

  async assertRecovers() {
    const [entry] = this.entries();
    const { state, undone } = entry ? JSON.parse(read(entry)) : {} as Record<string, unknown>;
    assert.deepEqual(this.files().filter((path) => /\/index[^/]+$/.test(path) && !path.includes("/wt/")), []);
    // What is told depends on the journal alone. Otherwise the undo is the next command.
    const journal = this.fingerprint(/\/entry\.json$|\/running\//);
    if (!this.told.has(journal)) await this.assertNextCommandTells(entry);
    const repeated = this.told.has(journal) ? /Not brought back/ : /was interrupted|Not brought back/;
    this.told.add(journal);
    if (entry && !(state === "finished" && undone)) assert.doesNotMatch((await this.wt(["undo"])).stderr, repeated);
    await this.quiet();
    assert.deepEqual(this.work(), this.start);
    await this.box.refuses(["undo"], /nothing to undo/, { cwd: this.main });
    assert.equal(this.box.git(["fsck", "--no-dangling"], this.main), "");
  }

  async assertSurvivesEachDeath(args: string[]) {
    const seen = new Set<string>();
    const deaths = this.deaths(args);
    for (let death = await deaths.next(); !death.done;) {
      const { call, state } = death.value;
      const fresh = !seen.has(state);
      seen.add(state);
      if (fresh) await this.assertRecovers().catch((cause) => assert.fail(`killed at call ${call}: ${cause.message}`));
      death = await deaths.next(fresh);
    }
    assert.ok(seen.size > 3);
  }
}

Deno.test({
  name: "SIGKILL at each git call loses nothing",
  sanitizeOps: false,
  sanitizeResources: false,
  sanitizeExit: false,
  async fn(context) {
    const cases = [MERGE, REMOVE, RENAME].flatMap((args) => [{ args, undoing: false }, { args, undoing: true }]);
    cases.push({ args: MERGE_ALL, undoing: false });
    // Side by side, as they are slow.
    await Promise.all(cases.map(({ args, undoing }) =>
      context.step({
        name: `${undoing ? "undo of " : ""}${args === MERGE_ALL ? "merge --all" : args[0]}`,
        sanitizeOps: false,
        sanitizeResources: false,
        sanitizeExit: false,
        async fn() {
          const box = new Sandbox();
          try {
            const scene = new Scene(box, { withRival: args === MERGE_ALL });
            if (undoing) await box.wt(args, { cwd: scene.feature }).then(() => scene.quiet());
            await scene.assertSurvivesEachDeath(undoing ? ["undo"] : args);
          } finally {
            await box.dispose();
          }
        },
      })
    ));
  },
});

/** Kills wt at each of its own renames and deletions, which no git call comes between. */
async function assertSurvivesEachRename(scene: Scene, args: string[]) {
  const { box, world, main, feature } = scene;
  const [killer, saved] = [join(box.root, "killer.js"), join(box.root, "saved")];
  write(
    killer,
    `let left = Number(Deno.env.get("KILL_AT_RENAME"));
    for (const name of ["renameSync", "removeSync"]) {
      const real = Deno[name];
      const counts = (paths) => paths.some((path) => !/\\/wt\\/|\\/tmp\\/wt-(?!test)/.test(path)) || name === "renameSync";
      Deno[name] = (...args) =>
        counts(args.filter((arg) => typeof arg === "string")) && --left === 0 ? Deno.kill(Deno.pid, "SIGKILL") : real(...args);
    }`,
  );
  await scene.copy(world, saved);
  const [deno = "", run = "", ...rest] = WT_FROM_SOURCE;
  for (let count = 1;; count++) {
    const options = { cwd: args[0] === "merge" ? feature : main, env: { KILL_AT_RENAME: String(count) } };
    const { code, stderr } = await box.run(deno, [run, "--preload", killer, ...rest, ...args], options);
    await scene.quiet();
    if (code === 0) return assert.ok(count > 10);
    assert.equal(code, 137, stderr);
    await box.wt(["list"], { cwd: main });
    // The target's own work is all that is uncommitted there, whichever commit it has.
    assert.equal(box.git(["status", "--porcelain"], main), " M notes\n?? draft", `killed at rename ${count}`);
    await box.tryWt(["undo"], { cwd: main });
    assert.deepEqual(scene.work(), scene.start, `killed at rename ${count}`);
    await scene.copy(saved, world);
  }
}

test("a death between two renames of a merge loses nothing", (box) => assertSurvivesEachRename(new Scene(box), MERGE));

test("a death between two renames of a removal's clean-up, or of its undo, loses nothing", async (box) => {
  const scene = new Scene(box);
  await assertSurvivesEachRename(scene, [...REMOVE, "--foreground"]);
  await assertSurvivesEachRename(scene, ["undo"]);
});

test("SIGKILL at each git call of a restack loses nothing", async (box) => {
  await new Scene(box, { stacked: true }).assertSurvivesEachDeath(RESTACK);
});

test("an interrupted command that changed nothing does not stand in the way of older ones", async (box) => {
  const scene = new Scene(box);
  const { main, feature, world } = scene;
  box.git(["branch", "old"], main);
  await scene.wt(["remove", "old"]);
  await scene.killWhen(MERGE, () => scene.entries().length === 2);
  const dead = join(box.root, "dead");
  await scene.copy(world, dead);
  for (const goOn of [() => write(join(feature, "both"), "edited"), () => box.commit(feature, { both: "committed" })]) {
    goOn();
    const later = scene.work();
    await scene.wt(["undo"]);
    assert.deepEqual(scene.work(), later);
    await scene.wt(["undo"]);
    assert.ok(box.sha("old", main));
    await scene.copy(dead, world);
  }
});
