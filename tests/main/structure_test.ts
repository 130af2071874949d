// What docs/architecture.md says of the source, and that the docs hang together.
import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";
import { exists, PROJECT, read } from "../support/sandbox.ts";

function filesUnder(folder: string, pattern: RegExp): string[] {
  return [...Deno.readDirSync(folder)].flatMap(({ name, isDirectory }) =>
    isDirectory ? filesUnder(join(folder, name), pattern) : pattern.test(name) ? [join(folder, name)] : []
  );
}

const LIB = join(PROJECT, "lib");

Deno.test("imports point down the table of layers, and packages are named only in deps", () => {
  const [table] = read(join(PROJECT, "docs/architecture.md")).split("## Dependencies");
  const layers = [...table.matchAll(/^\| `(\w+)` /gm)].map(([, name]) => name);
  const layerOf = (path: string) => relative(LIB, path).split("/")[0];
  const faults = [];
  for (const path of filesUnder(LIB, /\.ts$/).filter((path) => dirname(path) !== LIB)) {
    assert.ok(layers.includes(layerOf(path)), `${layerOf(path)} is not in the table`);
    for (const [, name] of read(path).matchAll(/(?:from |import\()"((?:\.|npm:|node:)[^"]+)"/g)) {
      const target = layers.indexOf(layerOf(join(dirname(path), name)));
      const wrong = name.startsWith(".")
        ? target >= 0 && target < layers.indexOf(layerOf(path))
        : layerOf(path) !== "deps";
      if (wrong) faults.push(`${relative(LIB, path)} imports ${name}`);
    }
  }
  assert.deepEqual(faults, []);
});

Deno.test("every link in the docs leads to a file and a heading, and the README lists every page", () => {
  const [readme, pages] = [join(PROJECT, "README.md"), filesUnder(join(PROJECT, "docs"), /\.md$/)];
  const anchors = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = [readme, ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !exists(target) || (anchor && !anchors(target).includes(anchor));
    }).map(([link]) => `${relative(PROJECT, page)}: ${link}`)
  );
  assert.deepEqual(broken, []);
  assert.deepEqual(pages.filter((page) => !read(readme).includes(`(${relative(PROJECT, page)})`)), []);
});
