import assert from "node:assert/strict";
import { exists, test, write } from "../support/sandbox.ts";

for (const variable of ["GIT_OBJECT_DIRECTORY", "GIT_ALTERNATE_OBJECT_DIRECTORIES"]) {
  test(`objects that only ${variable} leads to are compared and merged`, async (box) => {
    const topic = box.worktree("topic", { "a.txt": "a\n" });
    box.commit(box.repo, { "README.md": "changed\n" });
    box.worktree("rival", { "a.txt": "b\n" });
    write(`${topic}/b.txt`, "b\n");
    Deno.renameSync(`${box.repo}/.git/objects`, `${box.root}/store`);
    Deno.mkdirSync(`${box.repo}/.git/objects`);
    const env = { [variable]: "../store" };
    const rows: { branch: string; main_state: string }[] = await box.json(["list"], { env });
    assert.equal(rows.find(({ branch }) => branch === "topic")?.main_state, "diverged");
    await box.wt(["merge", "--branch", "topic", "-m", "Land"], { env });
    assert.ok(exists(`${box.repo}/a.txt`) && exists(`${box.repo}/b.txt`));
    assert.equal((await box.run("git", ["fsck", "--connectivity-only"], { env })).code, 0);
    const isUnused = [...Deno.readDirSync(`${box.repo}/.git/objects`)].length === 0;
    assert.equal(isUnused, variable === "GIT_OBJECT_DIRECTORY");
  });
}
