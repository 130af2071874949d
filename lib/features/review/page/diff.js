// @ts-check
/** @import { ChangedFile, DiffDocument, View } from "./types.ts" */
import { at, create } from "./dom.js";
import { Rows } from "./rows.js";
import { plural, visibleName } from "./text.js";

/**
 * @typedef {object} ShownFile Its stops are its header, at `start`, and then its lines.
 * @property {ChangedFile} file
 * @property {number} start
 * @property {number[]} lines The indexes of the rows that are lines.
 * @property {Rows} rows
 * @property {HTMLElement} header
 * @property {HTMLElement} section
 */

/** @param {{added: number, deleted: number}} counts */
function drawCounts({ added, deleted }) {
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

/** @param {ChangedFile} file */
function drawLabel(file) {
  const { folder, base } = splitPath(file.path);
  const name = create("span", { class: "name" }, base, folder && create("small", {}, folder));
  return create("span", { class: "entry", title: folder + base }, name, drawCounts(file));
}

/**
 * @param {ChangedFile} file
 * @param {number} stop
 */
function drawHeader(file, stop) {
  const { folder, base } = splitPath(file.path);
  return create(
    "header",
    { class: "file-header", "data-stop": stop },
    create("h2", { title: folder + base }, create("span", { class: "folder" }, folder), create("span", {}, base)),
    file.status === "modified" ? "" : create("span", { class: "status" }, file.status),
    drawCounts(file),
    create("button", { class: "quiet on-file", "aria-label": `Comment on the file ${folder}${base}` }, "Comment"),
  );
}

/**
 * @param {ChangedFile} file
 * @param {number} index
 * @param {number} start
 * @returns {ShownFile}
 */
function showFile(file, index, start) {
  /** @type {number[]} */
  const lines = [];
  const stops = file.rows.map(({ kind }, row) => start + (kind === "hunk" ? 0 : lines.push(row)));
  const rows = new Rows(file.rows, index, stops);
  const header = drawHeader(file, start);
  const notes = [...file.oldPath ? [`Renamed from ${visibleName(file.oldPath)}.`] : [], ...file.notes].join(" ");
  const section = create("section", { class: "file" }, header, notes && create("p", { class: "notes" }, notes));
  section.append(...rows.chunks);
  const highest = file.rows.reduce((most, row) => Math.max(most, row.old ?? 0, row.new ?? 0), 100);
  section.style.setProperty("--digits", String(String(highest).length));
  section.style.setProperty("--rows", String(file.rows.length + (notes ? 4 : 2)));
  return { file, start, lines, rows, header, section };
}

/**
 * @param {DiffDocument} diff
 * @returns {View}
 */
export function diffView({ files }) {
  /** @type {ShownFile[]} The file of each stop. */
  const owners = [];
  const shown = files.map((file, index) => {
    const owner = showFile(file, index, owners.length);
    for (let count = 0; count <= owner.lines.length; count++) owners.push(owner);
    return owner;
  });
  const root = create("div", { class: "diff" });
  for (const { section } of shown) root.append(section);
  /** @param {"added" | "deleted"} kind */
  const total = (kind) => files.reduce((sum, file) => sum + file[kind], 0);

  /** @param {number} stop */
  function element(stop) {
    const { start, header, rows, lines } = at(owners, stop);
    return stop === start ? header : rows.element(at(lines, stop - start - 1));
  }

  return {
    root,
    length: owners.length,
    sections: shown.map(({ start, file }) => ({ start, label: drawLabel(file) })),
    contentsTitle: plural(files.length, "file"),
    totals: [drawCounts({ added: total("added"), deleted: total("deleted") })],
    hint: "Click a line number to comment. Drag or shift-click for several lines.",
    element,
    attach: (card, stop) => element(stop).after(card),
    reach(stop) {
      const { start, lines } = at(owners, stop);
      return stop === start ? [stop, stop] : [start + 1, start + lines.length];
    },
    placeOf([first, last]) {
      const { file, start, lines } = at(owners, first);
      const rows = first === start ? [] : lines.slice(first - start - 1, last - start).map((row) => at(file.rows, row));
      const side = rows.length === 0 || rows.some((row) => row.new) ? "new" : "old";
      const numbers = rows.flatMap((row) => row[side] ?? []);
      return { file: file.path, side, line: numbers[0] ?? null, end_line: numbers.at(-1) ?? null };
    },
    spanOf({ file: path, side, line, end_line }) {
      const owner = shown.find(({ file }) => file.path === path);
      if (!owner) return undefined;
      const { file, start, lines } = owner;
      if (line === null) return [start, start];
      /** @param {number | null} number */
      const offsetOf = (number) => 1 + lines.findIndex((row) => at(file.rows, row)[side] === number);
      const [first, last] = [offsetOf(line), offsetOf(end_line)];
      return first > 0 && last >= first ? [start + first, start + last] : undefined;
    },
  };
}
