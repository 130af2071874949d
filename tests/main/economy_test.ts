// What keeps wt fast, without timing anything: how many git processes it starts, and which packages it loads.
import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, type Sandbox, test, write, WT_FROM_SOURCE } from "../support/sandbox.ts";
import { isEmpty } from "../support/undo.ts";

const TYPICAL_CONFIG = '[merge]\nsquash = true\n[aliases]\nup = "git fetch"\n[commit.generation]\ncommand = "llm"\n';

function counting(box: Sandbox) {
  const log = join(box.root, "calls");
  box.git(["config", "worktrunk.default-branch", "main"]);
  write(box.userConfig, TYPICAL_CONFIG);
  // Nobody waits for the clean-up's calls.
  box.interceptGit(`ps -ww -o args= -p $PPID | grep -q __background || echo "$(echo "$*" | tr '\\n' ' ')" >> '${log}'`);
  return async (most: number, args: string[], cwd = box.repo) => {
    write(log, "");
    await box.wt(args, { cwd });
    await eventually("the clean-up ends", () => isEmpty(join(box.repo, ".git/wt/trash")));
    const calls = read(log).split("\n").slice(0, -1);
    assert.ok(calls.length <= most, `wt ${args.join(" ")} started ${calls.length}:\n${calls.join("\n")}`);
  };
}

test("each command stays within its number of git processes", async (box) => {
  const paths = ["a", "b", "c", "d", "e"].map((name) => box.worktree(name, { [name]: name }));
  box.commit(box.repo, { later: "later" });
  for (const path of paths.slice(0, 2)) write(join(path, "README.md"), "edited");
  const atMost = counting(box);
  await atMost(0, ["--version"]);
  await atMost(0, ["config", "shell", "init", "zsh"]);
  await atMost(3, ["switch", "a"]);
  await atMost(5 * 6, ["list"]);
  await atMost(6 + 2 + 4, ["list"]);
  await atMost(5, ["list", "statusline"], paths[0]);
  await atMost(6, ["switch", "--create", "new"], paths[0]);
  await atMost(8, ["remove", "new"]);
  await atMost(38, ["merge"], paths[4]);
});

test("the commands that run all day load no heavy package", async (box) => {
  const cwd = box.worktree("feature", { file: "x" });
  write(box.userConfig, TYPICAL_CONFIG);
  const [deno = "", run = "", ...rest] = WT_FROM_SOURCE;
  // Each package is named in one module of lib/deps, which here is replaced by one that notes that it was loaded.
  const heavy = ["dax", "jinja", "toml_syntax", "fuzzy", "ignore", "markdown", "highlight", "patch"];
  const deps = new URL("../../lib/deps/", import.meta.url);
  const imports = Object.fromEntries(heavy.map((name) => {
    const spy = join(box.root, `${name}.ts`);
    write(spy, `${read(new URL(`${name}.ts`, deps).pathname)}\nDeno.writeTextFileSync("${spy}.loaded", "");`);
    return [new URL(`${name}.ts`, deps).href, spy];
  }));
  write(join(box.root, "imports.json"), JSON.stringify({ imports }));
  const loadedBy = async (args: string[]) => {
    const result = await box.run(deno, [run, "--import-map", join(box.root, "imports.json"), ...rest, ...args], {
      cwd,
    });
    assert.equal(result.code, 0, result.stderr);
    return heavy.filter((name) => exists(join(box.root, `${name}.ts.loaded`)));
  };
  const hot = ["config shell init zsh", "switch main", "switch -c new", "list", "list statusline", "remove new"];
  for (const line of [...hot, "merge --no-remove"]) assert.deepEqual(await loadedBy(line.split(" ")), [], line);
  write(box.userConfig, 'worktree-path = "{{ repo_path }}/.worktrees/{{ branch | sanitize }}"\n');
  for (const line of ["switch -c inside", "list"]) assert.deepEqual(await loadedBy(line.split(" ")), [], line);
  write(box.userConfig, 'post-switch = "true {{ branch }}"\n');
  assert.deepEqual(await loadedBy(["switch", "main"]), []);
  write(box.userConfig, 'pre-switch = "true {{ branch }}"\n');
  assert.deepEqual(await loadedBy(["switch", "main"]), ["dax", "jinja"]);
});
