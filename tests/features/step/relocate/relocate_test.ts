import assert from "node:assert/strict";
import { join } from "node:path";
import { exists, read, type Sandbox, test, write } from "../../../support/sandbox.ts";
import { addSubmodule, destination, registered } from "../../../support/scenes.ts";

const COMPAT = { env: { WORKTRUNK_COMPAT: "worktrunk" } };

function misplaced(box: Sandbox, branch: string, path = join(box.root, `old-${branch.replace("/", "_")}`)) {
  box.git(["worktree", "add", "-q", "-b", branch, path, "main"]);
  return path;
}

const branchAt = (box: Sandbox, path: string) => box.git(["branch", "--show-current"], path);
const branches = (rows: { branch: string }[]) => rows.map(({ branch }) => branch).sort();

test("relocate turns a cycle of three, with uncommitted work and the shell", async (box) => {
  for (const [branch, at] of ["ab", "bc", "ca"]) write(join(misplaced(box, branch, box.pathOf(at)), "sub/x"), branch);
  assert.match((await box.wt(["step", "relocate", "--dry-run"])).stdout, /Move a from/);
  const cwd = join(box.pathOf("b"), "sub");
  assert.equal(await destination(box, ["step", "relocate"], { cwd }), join(box.pathOf("a"), "sub"));
  for (const branch of "abc") {
    assert.deepEqual([branchAt(box, box.pathOf(branch)), read(join(box.pathOf(branch), "sub/x"))], [branch, branch]);
  }
  assert.deepEqual(registered(box).sort(), [box.repo, ...[..."abc"].map((branch) => box.pathOf(branch))]);
});

test("relocate skips what cannot move; --clobber and --commit clear the way", async (box) => {
  box.git(["worktree", "lock", misplaced(box, "locked")]);
  box.git(["switch", "-q", "--detach"], misplaced(box, "loose"));
  for (const branch of ["x/y", "x-y", "blocked"]) misplaced(box, branch);
  misplaced(box, "inner", join(misplaced(box, "outer"), "inner"));
  misplaced(box, "deep", join(box.pathOf("deep"), "deep"));
  write(join(box.pathOf("blocked"), "keep"), "kept");
  box.git(["switch", "-q", "-c", "topic"]);
  write(join(box.repo, "work"), "work");
  const first = await box.json(["step", "relocate"]);
  assert.deepEqual(branches(first.relocated), ["inner", "outer"]);
  assert.deepEqual(branches(first.skipped), ["blocked", "deep", "locked", null, "topic", "x-y", "x/y"]);
  const second = await box.json(["step", "relocate", "--clobber", "--commit", "blocked", "topic"]);
  assert.deepEqual(branches(second.relocated), ["blocked", "topic"]);
  assert.deepEqual([branchAt(box, box.repo), read(join(box.pathOf("topic"), "work"))], ["main", "work"]);
  const backup = [...Deno.readDirSync(box.root)].find(({ name }) => name.startsWith("repo.blocked.bak."));
  assert.equal(read(join(box.root, backup?.name ?? "", "keep")), "kept");
});

test("relocate takes submodules to another file system, once the project's path is allowed", async (box) => {
  const far = Deno.realPathSync(Deno.makeTempDirSync({ dir: "/dev/shm" }));
  try {
    addSubmodule(box);
    const old = box.worktree("feature");
    box.git(["submodule", "update", "-q", "--init"], old);
    write(join(old, "sub/code.txt"), "edited\n");
    write(join(box.repo, ".config/wt.toml"), `worktree-path = "${far}/{{ branch }}"\n`);
    assert.deepEqual((await box.json(["step", "relocate", "--dry-run"])).relocated, []);
    await box.refuses(["step", "relocate"], /approval/);
    await box.wt(["step", "relocate", "--yes"]);
    assert.equal(box.git(["status", "--porcelain"], join(far, "feature/sub")), " M code.txt");
    assert.deepEqual([registered(box), exists(old)], [[box.repo, join(far, "feature")], false]);
  } finally {
    Deno.removeSync(far, { recursive: true });
  }
}, { needs: ["/dev/shm"] });

test("a move that fails halfway leaves the worktree where it was", async (box) => {
  addSubmodule(box);
  const old = misplaced(box, "feature");
  box.git(["submodule", "update", "-q", "--init"], old);
  box.interceptGit(`case "$*" in *"core.worktree "*) echo broken >&2; exit 2;; esac`);
  await box.refuses(["step", "relocate"], /broken/);
  assert.deepEqual([registered(box), box.git(["status", "--porcelain"], old)], [[box.repo, old], ""]);
});

test("under compat relocate gives causes in a word, and fails for a name that cannot move", async (box) => {
  const [free, loose] = [misplaced(box, "free"), join(box.root, "loose")];
  misplaced(box, "blocked");
  Deno.mkdirSync(box.pathOf("blocked"));
  box.git(["worktree", "lock", misplaced(box, "locked")]);
  Deno.removeSync(misplaced(box, "gone"), { recursive: true });
  box.git(["worktree", "add", "-q", "--detach", loose]);
  await box.refuses(["step", "relocate", "free", loose], /detached/, COMPAT);
  await box.refuses(["step", "relocate", "free", "gone"], /missing/, COMPAT);
  const plan = await box.json(["step", "relocate", "--dry-run"], COMPAT);
  assert.deepEqual([branches(plan.entries), plan.skipped], [["blocked", "free", "locked"], []]);
  const { entries, skipped } = await box.json(["step", "relocate"], COMPAT);
  assert.deepEqual(entries, [{ branch: "free", from: free, to: box.pathOf("free") }]);
  assert.deepEqual(skipped.map(({ reason }: { reason: string }) => reason), ["locked", "target_blocked"]);
});

test("relocate --commit needs approval only if it has something to commit", async (box) => {
  box.commit(box.repo, { ".config/wt.toml": 'pre-commit = "true"\n' });
  misplaced(box, "clean");
  await box.wt(["step", "relocate", "--commit"]);
  assert.ok(exists(box.pathOf("clean")));
  write(join(misplaced(box, "dirty"), "notes"), "mine\n");
  await box.refuses(["step", "relocate", "--commit"], /approval/);
});
