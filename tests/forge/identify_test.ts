import assert from "node:assert/strict";
import { exists, type Sandbox, test, write } from "../support/sandbox.ts";

function remoteAt(box: Sandbox, url: string) {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", url]);
  box.program("gh", "touch ~/asked");
}

for (const [platform, tool] of [["gitea", "tea"], ["azure-devops", "az"]]) {
  test(`on ${platform}, a client that fails is named where a forge is needed, and stops nothing else`, async (box) => {
    remoteAt(box, "https://code.example/team/shop/_git/app");
    box.program(`${tool}`, "echo out of order >&2; exit 1");
    write(box.userConfig, `[projects."code.example/*"]\nforge.platform = "${platform}"`);
    const failure = new RegExp(`${tool} failed: out of order`);
    await box.wt(["switch", "-c", "topic"]);
    assert.match((await box.wt(["list", "--full"])).stderr, failure);
    await box.refuses(["switch", "pr:7"], failure);
    assert.ok(!exists(`${box.home}/asked`));
  });
}

test("tea is not started for a host that it has no login for", async (box) => {
  remoteAt(box, "https://code.example/team/app.git");
  box.program("tea", "touch ~/tea-started");
  write(`${box.home}/.config/tea/config.yml`, "logins:\n  - url: https://other.code.example\n");
  await box.wt(["list", "--full"]);
  assert.ok(!exists(`${box.home}/tea-started`));
});

test("under compat, Gitea and Azure DevOps are known by their hosts", async (box) => {
  remoteAt(box, "https://gitea.example/team/app.git");
  const forge = async (compat = "worktrunk") =>
    (await box.json(["list", "--config-set", "list.json-schema=2"], { env: { WORKTRUNK_COMPAT: compat } })).repo.forge;
  assert.deepEqual([(await forge()).provider, (await forge("wt")).provider], ["gitea", "unknown"]);
  const pages = {
    "https://org@dev.azure.com/org/shop/_git/app": "https://dev.azure.com/org/shop/_git/app",
    "git@ssh.dev.azure.com:v3/org/shop/app": "https://dev.azure.com/org/shop/_git/app",
    "https://org.visualstudio.com/shop/_git/app": "https://org.visualstudio.com/shop/_git/app",
  };
  for (const [address, page] of Object.entries(pages)) {
    box.git(["remote", "set-url", "origin", address]);
    const { url, provider, owner, project, name } = await forge();
    assert.deepEqual([url, provider, owner, project, name], [page, "azure-devops", "org", "shop", "app"]);
  }
});
