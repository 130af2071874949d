import assert from "node:assert/strict";
import { join } from "node:path";
import { awaiting, COMPAT, noted, PROJECT_FILE } from "../../../support/hooks.ts";
import { eventually, exists, test, write } from "../../../support/sandbox.ts";

test("an alias that is asked for help runs nothing, unless -- comes first", async (box) => {
  write(box.userConfig, 'aliases.wipe = "echo {{ args }} >>~/notes"');
  for (const args of [["--help"], ["x", "-h"]]) assert.match((await box.wt(["wipe", ...args])).stdout, /wipe \(user\)/);
  await box.wt(["wipe", "--", "-h"]);
  assert.deepEqual(noted(box), ["-h"]);
});

test("a variable takes its value after a space, and the name of a filter is no variable", async (box) => {
  write(box.userConfig, 'aliases.ship = "echo {{ zone | default(0) }} {{ args }}"');
  const { stdout } = await box.wt(["ship", "--zone", "7", "--default", "x", "--zone"]);
  assert.equal(stdout, "7 --default x --zone\n");
});

test("arguments stay words inside the quotes of shell code, and are plain text inside others", async (box) => {
  write(box.userConfig, `[aliases]\ncode = 'sh -c "printf [%s] {{ args }}"'\ntext = 'printf [%s] "{{ args }}"'`);
  assert.equal((await box.wt(["code", "a b", "$(c)"])).stdout, "[a b][$(c)]");
  assert.equal((await box.wt(["text", "a b", "$(c)"])).stdout, "[a b $(c)]");
});

test("Ctrl-C ends an alias after the step that survived it", async (box) => {
  write(box.userConfig, `aliases.ship = ["trap 'exit 0' INT; touch ~/up; ${awaiting("never")}", "touch ~/shipped"]`);
  const { pid, result } = box.start(join(box.bin, "wt"), ["ship"]);
  await eventually("it runs", () => exists(join(box.home, "up")));
  Deno.kill(-pid, "SIGINT");
  assert.deepEqual([(await result).code, exists(join(box.home, "shipped"))], [130, false]);
});

test("under compat the user's alias and the project's both run", async (box) => {
  write(box.userConfig, 'aliases.prep = "echo mine"');
  write(join(box.repo, PROJECT_FILE), 'aliases.prep = "echo team"');
  assert.equal((await box.wt(["prep"])).stdout, "mine\n");
  await box.refuses(["prep"], /needs approval/, { env: COMPAT });
  assert.equal((await box.wt(["--yes", "prep"], { env: COMPAT })).stdout, "mine\nteam\n");
});
