// WT_TEST_SEEDS=100-400 tries other seeds, and WT_TEST_SEEDS=123 repeats one.
import assert from "node:assert/strict";
import { join } from "node:path";
import { openSession } from "../../../lib/config/session.ts";
import { type ConflictReport, findConflicts } from "../../../lib/features/conflicts/conflicts.ts";
import { ADDITIONS, editAtRandom, Random } from "../../support/random_state.ts";
import { exists, read, Sandbox, test, write } from "../../support/sandbox.ts";

const [FIRST = 1, LAST = FIRST] = (Deno.env.get("WT_TEST_SEEDS") ?? "1-4").split("-").map(Number);
const BRANCHES = ["one", "two", "three"];
const long = (name: string) => Array.from({ length: 30 }, (_, line) => `line ${line}\n${name}\n`).join("");

class Scene {
  readonly story: string[] = [];
  readonly bases = new Map<string, string>();

  readonly random: Random;

  constructor(readonly box: Sandbox, readonly seed: number) {
    this.random = new Random(seed);
  }

  git(branch: string, ...args: string[]) {
    return this.box.tryGit(args, this.rootOf(branch));
  }

  rootOf(branch: string) {
    return branch === "main" ? this.box.repo : this.box.pathOf(branch);
  }

  commit(branch: string) {
    this.git(branch, "add", "-A");
    this.git(branch, "commit", "-m", `Work on ${branch}`);
    this.story.push(`commit in ${branch}`);
  }

  edit(branch: string) {
    const { box, random } = this;
    const root = this.rootOf(branch);
    const file = random.pick(this.git(branch, "ls-files", "*.long").stdout.split("\n").filter(Boolean));
    const folder = file?.split("/")[0] ?? "";
    const editLine = () =>
      write(
        join(root, file),
        read(join(root, file)).replace(new RegExp(`line ${random.below(3) * 9}\\b.*`), `$& ${branch}`),
      );
    const edits: Record<string, () => unknown> = {
      "edit a line of": editLine,
      "edit some line of": editLine,
      "edit any line of": editLine,
      "add beside": () => write(join(root, folder, `${branch}.new`), branch),
      "move the folder of": () => this.git(branch, "mv", folder, `${folder}-${random.below(2)}`),
      rename: () => this.git(branch, "mv", file, `${folder}/renamed-${random.below(2)}.long`),
      delete: () => this.git(branch, "rm", "-f", file),
      "write a binary file, not": () => write(join(root, "image"), `\0${random.below(1e9)}`),
      "write a file or folder, not": () =>
        this.story.push(editAtRandom({ box, random, root }, ADDITIONS, ["shape", "shape/inner", "new\nline"]).told),
    };
    const name = file ? random.pick(Object.keys(edits)) : "write a binary file, not";
    edits[name]?.();
    this.story.push(`${name} ${file} in ${branch}`);
  }

  /** Branches begin while main moves on. Some are stacked, and some land and keep their worktree. */
  async build() {
    const { box, random } = this;
    const files = ["lib/x.long", "lib/y.long", "pkg/z.long"].map((name) => [name, long(name)]);
    box.commit(box.repo, { ...Object.fromEntries(files), image: "\0" });
    for (const [index, branch] of BRANCHES.entries()) {
      const base = index > 0 && random.oneIn(4) ? BRANCHES[random.below(index)] : undefined;
      if (base) {
        await box.wt(["switch", "-c", branch, "--base", base]);
        this.bases.set(branch, base);
      } else box.worktree(branch);
      this.story.push(`begin ${branch} on ${base ?? "main"}`);
      for (let count = 1 + random.below(2); count > 0; count--) this.edit(branch), this.commit(branch);
      if (random.oneIn(2)) this.edit("main"), this.commit("main");
    }
    if (random.oneIn(3)) {
      const way = random.pick([["--squash"], ["--squash"], ["--no-ff", "--no-commit"]]);
      if (this.git("main", "merge", ...way, "one").code === 0) this.story.push(`merge ${way} one`), this.commit("main");
      else this.git("main", "reset", "--hard");
    }
    for (const branch of BRANCHES) if (random.oneIn(3)) this.edit(branch);
    // The next forecast has to notice which cached answers no longer hold.
    await this.forecast();
    this.edit(random.pick(BRANCHES));
  }

  async forecast() {
    const { box } = this;
    const before = box.git(["count-objects", "-v"]);
    const session = await openSession({ cwd: box.repo, env: box.env }, { report() {}, showPath: (path) => path });
    const report = await findConflicts(session);
    assert.equal(box.git(["count-objects", "-v"]), before);
    assert.deepEqual(report.unchecked, []);
    this.story.push(JSON.stringify(report));
    return report;
  }

  /** Runs `wt merge`. Gives the files at which it stopped, or `undefined` if the branch landed. */
  async land(branch: string) {
    const { code, stderr } = await this.box.tryWt(["merge", "--branch", branch, "--no-remove", "-m", branch]);
    this.story.push(`land ${branch}: ${stderr}`);
    if (code === 0) return undefined;
    // It does not pause where that would forget a staged file.
    if (/would stop at a conflict/.test(stderr)) return [];
    assert.ok(exists(join(this.box.repo, `.git/worktrees/repo.${branch}/rebase-merge`)), stderr);
    const entries = this.git(branch, "ls-files", "--unmerged", "-z").stdout.split("\0").filter(Boolean);
    return [...new Set(entries.map((entry) => entry.replace(/^.*?\t|~.*$/g, "")))].sort();
  }
}

function conflictOf({ pairs }: ConflictReport, ...names: string[]) {
  return pairs.find(({ a, b, status }) => status === "conflict" && names.includes(a) && names.includes(b))?.files;
}

/** Which path a clash of renames is left at depends on who came first, so only the outcome is compared. */
function assertSame(stopped: string[] | undefined, forecast: string[] | undefined) {
  assert.equal(stopped !== undefined, forecast !== undefined, `stopped at ${stopped}, forecast ${forecast}`);
}

/** A few pairs stop in one order only. That is a conflict too, so the other order is tried on the same scene. */
async function landAfresh(seed: number, first: string, second: string) {
  const scene = new Scene(new Sandbox(), seed);
  try {
    await scene.build();
    assert.equal(await scene.land(first), undefined);
    return await scene.land(second);
  } finally {
    await scene.box.dispose();
  }
}

async function assertAgrees(scene: Scene) {
  const { box, random, bases } = scene;
  const report = await scene.forecast();
  const { order } = report;
  const isLanding = (name = "") => order.includes(name);
  for (const [above, base] of bases) assert.ok(!isLanding(above) || order.indexOf(base) < order.indexOf(above));
  for (const { a, b } of report.pairs) assert.ok(isLanding(a) && (isLanding(b) || b === "main"));

  // What is said to have nothing to land, or to conflict with main, leaves main as it is.
  const tree = box.sha("main^{tree}");
  const ready = order.filter((name) => !conflictOf(report, name, "main"));
  const bottoms = BRANCHES.filter((name) => !isLanding(bases.get(name)));
  for (const name of bottoms.filter((name) => !ready.includes(name))) {
    const stopped = await scene.land(name);
    assertSame(stopped, conflictOf(report, name, "main"));
    if (stopped?.length) assert.deepEqual(conflictOf(report, name, "main"), stopped);
    assert.equal(box.sha("main^{tree}"), tree);
  }

  const first = random.pick(ready.filter((name) => bottoms.includes(name)));
  if (first === undefined) return;
  assert.equal(await scene.land(first), undefined);
  assert.notEqual(box.sha("main^{tree}"), tree);
  const landed = box.sha("main") ?? "";
  for (
    const second of ready.filter((name) => name !== first && (bottoms.includes(name) || bases.get(name) === first))
  ) {
    const [stopped, forecast] = [await scene.land(second), conflictOf(report, first, second)];
    assertSame(forecast && !stopped ? await landAfresh(scene.seed, second, first) : stopped, forecast);
    box.git(["reset", "-q", "--hard", landed]);
  }
}

for (let seed = FIRST; seed <= LAST; seed++) {
  test(`conflicts foretells what landing one branch and then another meets (seed ${seed})`, async (box) => {
    const scene = new Scene(box, seed);
    try {
      await scene.build();
      await assertAgrees(scene);
    } catch (cause) {
      throw new Error(`After: ${scene.story.join("\n")}`, { cause });
    }
  });
}
