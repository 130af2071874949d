import assert from "node:assert/strict";
import { read, test, write } from "../../../support/sandbox.ts";

test("the examples are valid once uncommented, and never overwrite", async (box) => {
  for (const [path, ...flags] of [[box.userConfig], [`${box.repo}/.config/wt.toml`, "--project"]]) {
    await box.wt(["config", "create", ...flags]);
    const uncommented = read(path).replace(/^# /gm, "");
    write(path, uncommented);
    await box.wt(["config", "create", ...flags]);
    assert.equal(read(path), uncommented);
  }
  for (const { problems } of (await box.json(["config", "show"])).sources) assert.deepEqual(problems, []);
});
