import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT_FILE, wtOnTerminal } from "../support/hooks.ts";
import { GH, gitHub, hosted } from "../support/github.ts";
import { eventually, type Sandbox, test, write } from "../support/sandbox.ts";

const [OWN, PROPOSED] = ["github.own.test", "github.proposed.test"];

/** A clone whose project file names a host. */
function cloned(box: Sandbox, hostname = PROPOSED) {
  hosted(box, `https://${OWN}/team/app.git`);
  box.commit(box.repo, { [PROJECT_FILE]: `forge.hostname = "${hostname}"\n` });
  return gitHub(box);
}

test("a project's forge.hostname is used only once it is approved, and until it changes", async (box) => {
  const mock = cloned(box);
  assert.match((await box.wt(["list", "--full"])).stderr, /forge\.hostname is not approved[^]*approvals add/);
  await box.wt(["config", "state", "ci-status", "get"]);
  assert.doesNotMatch((await box.wt(["list", "--format=json"])).stdout, /proposed/);
  assert.deepEqual(mock.hosts(), [OWN]);
  assert.deepEqual((await box.json(["config", "approvals", "list"])).commands, [
    { phase: "forge.hostname", name: null, template: PROPOSED, approved: false },
  ]);
  await box.wt(["config", "approvals", "add", "--yes"]);
  assert.doesNotMatch((await box.wt(["list", "--full"])).stderr, /not approved/);
  assert.deepEqual(mock.hosts(), [OWN, PROPOSED]);
  write(join(box.repo, PROJECT_FILE), 'forge.hostname = "github.changed.test"');
  await box.wt(["list", "--full"]);
  assert.doesNotMatch(mock.hosts().join(), /changed/);
}, GH);

test("the statusline's background job leaves an unapproved host alone", async (box) => {
  const mock = cloned(box);
  await eventually("the job ends", async () => (await box.json(["list", "statusline"]))[0].ci);
  assert.deepEqual(mock.hosts(), [OWN]);
}, GH);

test("the picker leaves an unapproved host alone", async (box) => {
  const mock = cloned(box);
  await using _terminal = await wtOnTerminal(box, ["switch", "--prs"]);
  await eventually("the forge is asked", () => mock.calls.length);
  assert.deepEqual(mock.hosts(), [OWN]);
}, { needs: ["tmux", ...GH.needs] });

test("a pull request is not looked up before the host is approved", async (box) => {
  const mock = cloned(box);
  for (const name of ["pr:1", `https://${PROPOSED}/team/app/pull/1`]) {
    await box.refuses(["switch", name], /forge\.hostname:\s+github\.proposed\.test[^]*--yes/);
  }
  assert.deepEqual(mock.calls, []);
  await box.tryWt(["switch", `https://${PROPOSED}/team/app/pull/1`, "--yes"]);
  assert.deepEqual(mock.hosts(), [PROPOSED]);
}, GH);

test("the remote's own host, and a host that the user set, need no approval", async (box) => {
  const mock = cloned(box, OWN);
  assert.doesNotMatch((await box.wt(["list", "--full"])).stderr, /approv/);
  write(box.userConfig, `[projects."${OWN}/*"]\nforge.hostname = "${PROPOSED}"`);
  await box.wt(["list", "--full"]);
  assert.deepEqual(mock.hosts(), [OWN, PROPOSED]);
}, GH);
