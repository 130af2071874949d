// A disk that is really full, a folder that is really read-only, and signals in git's own hooks.
import assert from "node:assert/strict";
import { join } from "node:path";
import { CAN_RESTRICT } from "../laws/site.ts";
import { eventually, exists, read, type Sandbox, test, write } from "../support/sandbox.ts";
import { gitHook, tip } from "../support/scenes.ts";
import { everything, ignore } from "../support/undo.ts";

const RESTRICTED = { needs: CAN_RESTRICT ? [] : ["user namespaces"] };

/** At each amount of free space the command runs, and is undone once there is room. Prints whatever is wrong. */
const ON_A_SMALL_DISK = `
  mount -t tmpfs -o size=4m none disk; cd disk
  large() { yes "$1" | head -c 150000 >"$2"; }
  look() { cat r/one r/two r.f/one r.f/draft 2>&1 | cksum; git -C r for-each-ref refs/heads; git -C r status -s; ls -A r; }
  for free in 0 16 48 120 260 420 1000; do
    rm -rf r r.f; git init -q --template= r; large a r/one; git -C r add .; git -C r commit -qm a
    git -C r config worktrunk.default-branch main; git -C r worktree add -q -b f ../r.f
    large b r.f/one; large c r.f/two; git -C r.f add .; git -C r.f commit -qm b; echo draft >r.f/draft
    before=$(look)
    cat /dev/zero >fill 2>/dev/null || truncate -s -\${free}k fill
    wt -C r "$@" 2>~/said && echo "went through" || echo stopped
    rm fill; grep "Unexpected error" ~/said || true
    wt -C r list >/dev/null 2>&1
    if [ "$1" = merge ]; then git -C r status -s; fi
    wt -C r undo 2>/dev/null || true
    [ "$(look)" = "$before" ] || echo "not as before with $free kB: $(cat ~/said)"
    until [ -z "$(ls r/.git/wt/trash 2>/dev/null)" ] || ! ps -A -ww -o args= | grep -q "[_]_background.*$TMPDIR"; do sleep 0.05; done
  done`;

for (const args of [["merge", "--branch", "f"], ["take", "f"]]) {
  test(`${args[0]} on a disk that fills up leaves ref, index and files in step`, async (box) => {
    Deno.mkdirSync(join(box.root, "disk"));
    const { stdout, stderr } = await box.run("unshare", ["-rm", "sh", "-ec", ON_A_SMALL_DISK, "sh", ...args], {
      cwd: box.root,
    });
    assert.match(stdout, /^(stopped\n){2,6}(went through\n)+$/, stdout + stderr);
  }, RESTRICTED);
}

test("a removal on a full disk names that as the cause, and leaves no record", async (box) => {
  const script = `mount -t tmpfs -o size=2m none tmp; cd tmp; git clone -q ../repo r; git -C r worktree add -q ../f
    git -C r config worktrunk.default-branch main; cat /dev/zero >fill 2>/dev/null
    wt -C r remove f; ls f; ls r/.git/wt/undo`;
  const { stdout, stderr } = await box.run("unshare", ["-rm", "sh", "-c", script], { cwd: box.root });
  assert.match(stderr, /No space left/);
  assert.equal(stdout, "README.md\n");
}, RESTRICTED);

function asUser(box: Sandbox, args: string[]) {
  return box.run("unshare", ["--map-user=1000", "--map-group=1000", "wt", ...args]);
}

test("a read-only folder in the target stops a landing, and the files before it go back", async (box) => {
  box.commit(box.repo, { "z/file": "old" });
  box.worktree("topic", { "README.md": "new", added: "new", "z/file": "new" });
  Deno.chmodSync(join(box.repo, "z"), 0o555);
  const before = everything(box, box.repo);
  const { code, stderr } = await asUser(box, ["merge", "--branch", "topic"]);
  Deno.chmodSync(join(box.repo, "z"), 0o755);
  assert.match(stderr, /Permission denied[^]*Nothing was merged/);
  assert.deepEqual([code, everything(box, box.repo)], [1, before]);
}, RESTRICTED);

test("an ignored file that was replaced in a read-only folder comes back", async (box) => {
  const folder = join(box.worktree("topic"), "cache");
  ignore(box, "cache");
  write(join(box.repo, "cache/file"), "theirs");
  write(join(folder, "file"), "precious");
  Deno.chmodSync(folder, 0o555);
  for (const args of [["step", "copy-ignored", "--force", "--to", "topic"], ["undo"]]) {
    assert.equal((await asUser(box, args)).code, 0);
  }
  assert.deepEqual([read(join(folder, "file")), Number(Deno.statSync(folder).mode) & 0o777], ["precious", 0o555]);
  Deno.chmodSync(folder, 0o755);
}, RESTRICTED);

test("a folder that cannot be read comes back", async (box) => {
  const folder = join(box.worktree("topic"), "closed");
  write(join(folder, "file"), "precious");
  Deno.chmodSync(folder, 0);
  for (const args of [["remove", "--foreground", "topic"], ["undo"]]) assert.equal((await asUser(box, args)).code, 0);
  Deno.chmodSync(folder, 0o700);
  assert.equal(read(join(folder, "file")), "precious");
}, RESTRICTED);

for (const [state, signal] of [["prepared", "SIGKILL"], ["committed", "SIGKILL"], ["prepared", "SIGINT"]] as const) {
  test(`${signal} while the landing is ${state} leaves the target's files at its commit`, async (box) => {
    const cwd = box.worktree("topic", { a: "a" });
    box.worktree("next", { b: "b" });
    const wait = "touch ~/waiting; while [ -d ~ ] && [ ! -e ~/go ]; do sleep 0.05; done";
    gitHook(box, "reference-transaction", `if grep -q refs/heads/main && [ $1 = ${state} ]; then ${wait}; fi`);
    const { pid, result } = box.start(join(box.bin, "wt"), ["merge"], { cwd });
    await eventually("the hook runs", () => exists(join(box.home, "waiting")));
    Deno.kill(-pid, signal);
    write(join(box.home, "go"), "");
    await result;
    const landed = tip(box, "main") === tip(box, "topic");
    assert.deepEqual([box.git(["status", "-s"]), exists(join(box.repo, "a"))], ["", landed]);
    await box.wt(["merge", "--branch", "next"]);
    assert.equal(box.git(["status", "-s"]), "");
  });
}
