import assert from "node:assert/strict";
import { join } from "node:path";
import { COMPAT, PROJECT_FILE } from "../../../support/hooks.ts";
import { read, type Sandbox, test, write } from "../../../support/sandbox.ts";

function withRemote(box: Sandbox, url: string) {
  box.git(["config", "worktrunk.default-branch", "main"]);
  box.git(["config", "remote.origin.url", url]);
  write(join(box.repo, PROJECT_FILE), 'pre-merge = "true"');
}

const KEYS = [
  ["ssh://git@Code.example:22/team/app.git", "code.example/team/app"],
  ["ssh://git@code.example:2222/team/app.git", "code.example:2222/team/app"],
  ["https://user:secret@code.example:8443/a/b/app/", "code.example:8443/a/b/app"],
  ["https://user:secret@code.example/app.git", "https://code.example/app"],
  ["work:team/app.git", "work:team/app"],
  ["/srv/git/app.git", "/srv/git/app"],
];

test("an approval is filed under the remote's host, port and path, in the file that the variable names", async (box) => {
  const file = join(box.root, "approved.toml");
  for (const [url, key] of KEYS) {
    withRemote(box, url);
    await box.wt(["config", "approvals", "add", "--yes"], { env: { WORKTRUNK_APPROVALS_PATH: file, ...COMPAT } });
    assert.ok(read(file).includes(`[projects."${key}"]`), read(file));
  }
});

test("an approval counts under a pattern and under the first release's key, but not for another port", async (box) => {
  const state = async (url: string, key: string) => {
    withRemote(box, url);
    write(join(box.userConfig, "../approvals.toml"), `[projects."${key}"]\napproved-commands = ["true"]`);
    return (await box.json(["config", "approvals", "list"])).state;
  };
  const url = "ssh://git@code.example:2222/team/app.git";
  assert.equal(await state(url, "code.example:2299/team/app"), "approval_required");
  assert.equal(await state(url, "code.example:2222/team/*"), "approved");
  assert.equal(await state(url, "code.example/team/app"), "approved");
  assert.equal(await state("/srv/git/app.git", box.repo), "approved");
  await box.wt(["config", "approvals", "clear"]);
  assert.equal((await box.json(["config", "approvals", "list"])).state, "approval_required");
});

test("--stale clears nothing where there is no project file", async (box) => {
  await box.refuses(["config", "approvals", "clear", "--stale"], /no project file/);
});
