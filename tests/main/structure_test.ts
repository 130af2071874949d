// What docs/internals/architecture.md says of the source.
import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";
import { everyCommand } from "../../lib/cli/spec.ts";
import { ROOT } from "../../lib/main/commands.ts";
import { exists, PROJECT, read } from "../support/sandbox.ts";

function filesUnder(folder: string, pattern: RegExp): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesUnder(join(folder, name), pattern) : pattern.test(name) ? [join(folder, name)] : []
  );
}

const LIB = join(PROJECT, "lib");
const SOURCE = ["lib", "bench", "scripts"].flatMap((folder) => filesUnder(join(PROJECT, folder), /\.[jt]s$/));

/** Static, dynamic and type imports alike, and those in JSDoc. */
function importsOf(path: string): string[] {
  return [...read(path).matchAll(/(?:from |import ?\(?)"((?:\.|npm:|node:)[^"]+)"/g)].map(([, name]) => name);
}

const EDGES = SOURCE.flatMap((path) =>
  importsOf(path).filter((name) => name.startsWith(".")).map((name) => [path, join(dirname(path), name)])
);

/** What remains when everything that leads nowhere, or that nothing leads to, is taken away. */
function loopsAmong(edges: string[][]): string[] {
  const [starts, ends] = [0, 1].map((side) => new Set(edges.map((edge) => edge[side])));
  const rest = edges.filter(([from, to]) => ends.has(from) && starts.has(to));
  return rest.length < edges.length ? loopsAmong(rest) : [...new Set(rest.map((edge) => edge.join(" imports ")))];
}

Deno.test("imports point down the floors, and packages are named only in deps", () => {
  const [layout] = read(join(PROJECT, "docs/internals/architecture.md")).split("## Dependencies");
  const floors = [...layout.matchAll(/^ {2}(\w+)\/ /gm)].map(([, name]) => name);
  assert.deepEqual([...Deno.readDirSync(LIB)].map(({ name }) => name).sort(), floors.toSorted());
  const floorOf = (path: string) => floors.indexOf(relative(LIB, path).split("/")[0]);
  assert.deepEqual(EDGES.filter(([from, to]) => floorOf(to) >= 0 && floorOf(to) < floorOf(from)), []);
  const namesPackage = (path: string) => importsOf(path).some((name) => !name.startsWith("."));
  assert.deepEqual(filesUnder(LIB, /\.ts$/).filter((path) => namesPackage(path) && !path.includes("/lib/deps/")), []);
});

Deno.test("no imports form a loop, among files or among features", () => {
  assert.deepEqual(loopsAmong([["a", "b"], ["b", "c"], ["c", "b"], ["c", "d"]]), ["b imports c", "c imports b"]);
  assert.deepEqual(loopsAmong(EDGES), []);
  const featureOf = (path: string) => /^features\/((?:step\/|config\/)?\w+)\//.exec(relative(LIB, path))?.[1] ?? "";
  const between = EDGES.map((edge) => edge.map(featureOf)).filter(([from, to]) => from && to && from !== to);
  assert.deepEqual(loopsAmong(between), []);
});

Deno.test("each command has a folder of its name, with its spec, its code and its tests", () => {
  const folderOf = (path: string[]) => path.join("/").replaceAll("-", "_");
  const has = (root: string, path: string[], file: string) => exists(join(PROJECT, root, folderOf(path), file));
  for (const [path] of everyCommand(ROOT).filter(([, { run }]) => run)) {
    // The subcommands of a small group, such as `marker get` and `marker set`, share its folder.
    const home = [path, path.slice(0, -1), path.slice(0, -2)].find((words) => has("lib/features", words, "spec.ts"));
    assert.ok(home && has("lib/features", home, "command.ts"), `wt ${path.join(" ")} has no folder`);
    assert.ok(has("tests/features", home, ""), `wt ${path.join(" ")} has no tests`);
  }
  const isSpec = (path: string) => path.endsWith("/spec.ts");
  const costly = EDGES.filter(([from, to]) => isSpec(from) && to.includes("/features/") && !isSpec(to));
  assert.deepEqual(costly, [], "every start loads every spec");
});

Deno.test("the lock file pins every package, and names no registry", () => {
  const lock = read(join(PROJECT, "deno.lock"));
  const named = [...SOURCE, ...filesUnder(join(PROJECT, "tests"), /\.ts$/)].flatMap(importsOf)
    .flatMap((name) => /^npm:.[^@]*@[\d.]+/.exec(name) ?? []);
  assert.deepEqual(Object.keys(JSON.parse(lock).specifiers).sort(), [...new Set(named)].sort());
  assert.doesNotMatch(lock, /https?:/);
});
