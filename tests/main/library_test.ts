import assert from "node:assert/strict";
import { openRepository, renderShellScript, type Report, WtError } from "../../mod.ts";
import { exists, PROJECT, Sandbox, test, write } from "../support/sandbox.ts";

test("the library runs the whole loop and reports instead of printing", async (box) => {
  const reports: Report[] = [];
  const repository = await openRepository({
    directory: box.repo,
    env: box.env,
    onReport: (report) => reports.push(report),
  });
  const { path } = await repository.switch("topic", { create: true });
  write(`${path}/new.txt`, "new\n");
  assert.deepEqual((await repository.list()).map((item) => [item.branch, item.uncommitted_changes]), [["main", 0], [
    "topic",
    1,
  ]]);
  assert.match((await repository.remove(["topic"])).refused[0].error.message, /new\.txt/);
  assert.equal((await repository.merge({ branch: "topic", message: "Add it" })).removed, true);
  assert.equal(box.git(["log", "-1", "--format=%s"]), "Add it");
  assert.equal(exists(path), false);
  assert.ok(reports.some(({ kind, message }) => kind === "success" && message.includes("Merged topic")));
});

test("two repositories with different environments are open at once", async (box) => {
  const other = new Sandbox();
  try {
    write(other.userConfig, `worktree-path = "../elsewhere/{{ branch }}"`);
    const [a, b] = await Promise.all([box, other].map(({ repo, env }) => openRepository({ directory: repo, env })));
    const results = await Promise.all([a.switch("x", { create: true }), b.switch("x", { create: true })]);
    assert.deepEqual(results.map(({ path }) => path), [box.pathOf("x"), `${other.root}/elsewhere/x`]);
  } finally {
    await other.dispose();
  }
});

test("the library throws WtError, and stops when its signal is aborted", async (box) => {
  await assert.rejects(openRepository({ directory: box.home, env: box.env }), WtError);
  const stop = new AbortController();
  const repository = await openRepository({ directory: box.repo, env: box.env, signal: stop.signal });
  await assert.rejects(
    repository.switch("nope"),
    (error) => error instanceof WtError && /--create/.test(error.hint ?? ""),
  );
  stop.abort();
  await assert.rejects(repository.switch("topic", { create: true }));
  assert.equal(box.sha("topic"), undefined);
});

test("the library's shell script is the command's", async (box) => {
  assert.equal(renderShellScript("zsh"), (await box.wt(["config", "shell", "init", "zsh"])).stdout);
});

test("the examples in mod.ts print what their comments say, and the library itself nothing", async (box) => {
  const examples = [...Deno.readTextFileSync(`${PROJECT}/mod.ts`).matchAll(/```ts.*?\n(.*?) \* ```/gs)];
  assert.equal(examples.length, 2);
  for (const [, example] of examples) {
    write(`${box.root}/example.ts`, example.replace(/^ \* ?/gm, "").replace("./mod.ts", `file://${PROJECT}/mod.ts`));
    const args = ["run", "-A", "-q", "--no-config", `${box.root}/example.ts`];
    const stdout = [...example.matchAll(/; \/\/ (.*\n)/g)].map(([, line]) => line).join("");
    assert.deepEqual(await box.run(Deno.execPath(), args, { env: { NO_COLOR: "1" } }), { code: 0, stdout, stderr: "" });
  }
  assert.equal(box.git(["show", "main:notes.txt"]), "Hello");
});
