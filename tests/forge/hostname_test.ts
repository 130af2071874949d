import assert from "node:assert/strict";
import { join } from "node:path";
import { eventuallyNoted, noted, PROJECT_FILE, wtOnTerminal } from "../support/hooks.ts";
import { type Sandbox, test, write } from "../support/sandbox.ts";

const [OWN, PROPOSED] = ["github.own.test", "github.proposed.test"];

/** A clone whose project file names a host, and a `gh` that only notes its calls. */
function cloned(box: Sandbox, hostname = PROPOSED) {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", `https://${OWN}/team/app.git`]);
  box.commit(box.repo, { [PROJECT_FILE]: `forge.hostname = "${hostname}"\n` });
  box.program("gh", 'echo "$*" >>~/notes; echo "[]"');
}

function hostsAsked(box: Sandbox) {
  return [OWN, PROPOSED].filter((host) => noted(box).join().includes(host));
}

test("a project's forge.hostname is used only once it is approved, and until it changes", async (box) => {
  cloned(box);
  assert.match((await box.wt(["list", "--full"])).stderr, /forge\.hostname is not approved[^]*approvals add/);
  await box.wt(["config", "state", "ci-status", "get"]);
  assert.doesNotMatch((await box.wt(["list", "--format=json"])).stdout, /proposed/);
  assert.deepEqual(hostsAsked(box), [OWN]);
  assert.deepEqual((await box.json(["config", "approvals", "list"])).commands, [
    { phase: "forge.hostname", name: null, template: PROPOSED, approved: false },
  ]);
  await box.wt(["config", "approvals", "add", "--yes"]);
  assert.doesNotMatch((await box.wt(["list", "--full"])).stderr, /not approved/);
  assert.deepEqual(hostsAsked(box), [OWN, PROPOSED]);
  write(join(box.repo, PROJECT_FILE), 'forge.hostname = "github.changed.test"');
  await box.wt(["list", "--full"]);
  assert.doesNotMatch(noted(box).join(), /changed/);
});

test("the statusline's background job leaves an unapproved host alone", async (box) => {
  cloned(box);
  await box.wt(["list", "statusline"]);
  await eventuallyNoted(box, 2);
  assert.deepEqual(hostsAsked(box), [OWN]);
});

test("the picker leaves an unapproved host alone", async (box) => {
  cloned(box);
  await using _terminal = await wtOnTerminal(box, ["switch", "--prs"]);
  await eventuallyNoted(box, 2);
  assert.deepEqual(hostsAsked(box), [OWN]);
}, { needs: ["tmux"] });

test("a pull request is not looked up before the host is approved", async (box) => {
  cloned(box);
  for (const name of ["pr:1", `https://${PROPOSED}/team/app/pull/1`]) {
    await box.refuses(["switch", name], /forge\.hostname:\s+github\.proposed\.test[^]*--yes/);
  }
  assert.deepEqual(noted(box), []);
  await box.tryWt(["switch", `https://${PROPOSED}/team/app/pull/1`, "--yes"]);
  assert.deepEqual(hostsAsked(box), [PROPOSED]);
});

test("the remote's own host, and a host that the user set, need no approval", async (box) => {
  cloned(box, OWN);
  assert.doesNotMatch((await box.wt(["list", "--full"])).stderr, /approv/);
  write(box.userConfig, `[projects."${OWN}/*"]\nforge.hostname = "${PROPOSED}"`);
  await box.wt(["list", "--full"]);
  assert.deepEqual(hostsAsked(box), [OWN, PROPOSED]);
});
