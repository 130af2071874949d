import assert from "node:assert/strict";
import { exists, test, write } from "../../../../support/sandbox.ts";

test("cache and logs each list and clear their own folder", async (box) => {
  const file = (folder: string) => `${box.repo}/.git/wt/${folder}/deep/file`;
  for (const [folder, other] of [["cache", "logs"], ["logs", "cache"]]) {
    for (const name of [folder, other]) write(file(name), "x");
    assert.equal((await box.wt(["config", "state", folder, "list"])).stdout, `${file(folder)}\n`);
    await box.wt(["config", "state", folder, "clear"]);
    assert.deepEqual([exists(file(folder)), exists(file(other))], [false, true]);
  }
});
