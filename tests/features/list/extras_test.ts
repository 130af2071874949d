import assert from "node:assert/strict";
import { join } from "node:path";
import { loopbackAddresses } from "../../../lib/status/listening.ts";
import { eventually, read, test, write } from "../../support/sandbox.ts";
import { listed } from "../../support/scenes.ts";

test("URLs and custom columns are filled in, and faults only warn", async (box) => {
  using server = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const closed = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  closed.close();
  for (const [branch, { addr }] of [["up", server], ["down", closed]] as const) {
    box.worktree(branch);
    box.git(["config", `worktrunk.state.${branch}.vars.port`, `${addr.port}`]);
  }
  box.git(["config", "branch.up.description", "Some work"]);
  write(join(box.repo, ".config/wt.toml"), 'list.url = "http://{{ branch }}.localhost:{{ vars.port }}"');
  write(
    box.userConfig,
    `[list]
columns = ["url", "About", "ci", "summary", "mesage"]
custom-columns.About.template = "{{ git.branch.description }}"
custom-columns.Bad.template = "{{ branch | nope }}"`,
  );
  const row = await listed(box);
  assert.deepEqual([row("up").url_active, row("down").url_active, row("main").url], [true, false, undefined]);
  assert.deepEqual([row("up").columns, row("down").columns], [{ About: "Some work" }, undefined]);
  const { stdout, stderr } = await box.wt(["list"]);
  assert.match(stdout, /Branch +URL +About *\n[^]*up.localhost:\d+ +Some work/);
  assert.equal(stderr.match(/Cannot render/g)?.length, 1);
  assert.match(stderr, /mesage[^]*mean.*message/);
});

Deno.test("only this machine is ever probed", () => {
  for (const host of ["example.com", "localhost.example.com", "127.0.0.1.example.com", "notlocalhost", "127.0.0.999"]) {
    assert.deepEqual(loopbackAddresses(host), []);
  }
});

test("list.timeout-ms ends slow git calls and leaves their facts unknown", async (box) => {
  box.worktree("work", { "a.txt": "a\n" });
  box.worktree("empty");
  const pids = join(box.root, "pids");
  box.interceptGit(`case "$PWD $*" in *.empty*" status "*|*--left-right*) sleep 60 & echo $! >>'${pids}'; wait;; esac`);
  const { stdout, stderr } = await box.wt(["list", "--format=json", "--config-set", "list.timeout-ms = 1500"]);
  assert.equal(stderr.match(/Stopped after/g)?.length, 1);
  assert.doesNotMatch(stdout, /"main_state": ?"(empty|integrated|ahead)"/);
  for (const pid of read(pids).trim().split("\n")) {
    await eventually("it ends", async () => /^\s*(Z|$)/.test((await box.run("ps", ["-o", "stat=", "-p", pid])).stdout));
  }
  box.interceptGit("");
  const row = await listed(box);
  assert.deepEqual([row("work").main_state, row("empty").main_state], ["ahead", "empty"]);
}, { needs: ["ps"] });

test("the project's worktree-path counts only once it is approved", async (box) => {
  box.worktree("work");
  write(join(box.repo, ".config/wt.toml"), 'worktree-path = "../trees/{{ branch }}"');
  assert.equal((await listed(box))("work").worktree.state, undefined);
  write(
    join(box.userConfig, "../approvals.toml"),
    `[projects."${box.repo}"]\napproved-commands = ["../trees/{{ branch }}"]`,
  );
  assert.equal((await listed(box))("work").worktree.state, "branch_worktree_mismatch");
});
