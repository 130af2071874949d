import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { exists, PROJECT } from "../support/sandbox.ts";
import { BLOCK, filesUnder, PAGES, textOf } from "./pages.ts";

const proseOf = (page: string) => textOf(page).replace(BLOCK, "").replace(/<!--[^]*?-->/g, "");

function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );
}

/** Links and images within the project, each as a path from its root with any `#anchor`. */
function linksOf(page: string) {
  return [...proseOf(page).replace(/`[^`\n]*`/g, "").matchAll(/\]\((?!\w+:)([^)\s]*)\)/g)]
    .map(([, link]) => link.startsWith("#") ? page + link : join(dirname(page), link));
}

function leadsNowhere(link: string) {
  const [path, anchor] = link.split("#");
  return !exists(join(PROJECT, path)) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
}

Deno.test("every link and image in the docs leads to a file and a heading", () => {
  assert.deepEqual(PAGES.flatMap((page) => linksOf(page).filter(leadsNowhere).map((link) => `${page}: ${link}`)), []);
});

Deno.test("the README lists every page, and some page shows every image", () => {
  const [listed, linked] = [linksOf("README.md"), PAGES.flatMap(linksOf)];
  assert.deepEqual(filesUnder("docs").filter((path) => !(path.endsWith(".md") ? listed : linked).includes(path)), []);
});

Deno.test("every page that the source names exists", () => {
  const inFolders = ["lib", "bench", "scripts", "shells", "plugin", "tests"].flatMap(filesUnder);
  const named = [...inFolders, "cli.ts", "mod.ts", "install.sh", ...PAGES].flatMap((path) =>
    // Tests also make up files in a docs folder, so only their comments count.
    (path.startsWith("tests/") ? textOf(path).match(/^\s*(\/\/|\/?\*|#|echo ).*/gm)?.join("\n") ?? "" : textOf(path))
      .replace(BLOCK, "").match(/(?<![\w/])docs\/[\w/-]+\.md(#[\w-]+)?/g)?.filter(leadsNowhere)
      .map((link) => `${path}: ${link}`) ?? []
  );
  assert.deepEqual(named, []);
});
