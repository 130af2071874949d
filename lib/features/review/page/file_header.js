// @ts-check
/** @import { ChangedFile } from "./types.ts" */
import { create } from "./dom.js";
import { visibleName } from "./text.js";

/** @param {{added: number, deleted: number}} counts */
export function drawCounts({ added, deleted }) {
  return create(
    "span",
    { class: "counts" },
    added > 0 ? create("span", { class: "plus" }, `+${added}`) : "",
    deleted > 0 ? create("span", { class: "minus" }, `−${deleted}`) : "",
  );
}

/** @param {string} path */
function splitPath(path) {
  const name = visibleName(path);
  const cut = name.lastIndexOf("/") + 1;
  return { folder: name.slice(0, cut), base: name.slice(cut) };
}

/** @param {ChangedFile} file What the list of contents shows for it. */
export function drawLabel(file) {
  const { folder, base } = splitPath(file.path);
  const name = create("span", { class: "name" }, base, folder && create("small", {}, folder));
  return create("span", { class: "entry", title: folder + base }, name, drawCounts(file));
}

/**
 * @param {ChangedFile} file
 * @param {number} stop
 * @param {boolean} isStale It was marked as viewed, and has changed.
 */
export function drawHeader(file, stop, isStale) {
  const { folder, base } = splitPath(file.path);
  const name = folder + base;
  const fold = create("button", { class: "quiet fold", "aria-label": `Lines of ${name}` });
  const tick = create("button", { class: "quiet tick", role: "checkbox", "aria-label": `Viewed ${name}` }, "Viewed");
  const tags = [file.status !== "modified" && file.status, file.generated];
  const header = create(
    "header",
    { class: "file-header", "data-stop": stop },
    fold,
    create("h2", { title: name }, create("span", { class: "folder" }, folder), create("span", {}, base)),
    ...tags.map((tag) => tag ? create("span", { class: "status" }, tag) : ""),
    isStale ? create("span", { class: "status stale" }, "changed since viewed") : "",
    drawCounts(file),
    create("button", { class: "quiet on-file", "aria-label": `Comment on the file ${name}` }, "Comment"),
    tick,
  );
  return { header, fold, tick };
}
