// @ts-check
/** @import { DiffDocument, Opening, Place, View } from "./types.ts" */
/** @import { Outbox } from "./outbox.js" */
import { at, create } from "./dom.js";
import { FileView } from "./file.js";
import { drawCounts } from "./file_header.js";
import { plural } from "./text.js";

/**
 * @param {DiffDocument} diff
 * @param {Opening} opening
 * @param {Outbox} outbox
 * @returns {View}
 */
export function diffView({ files }, { viewed, scope }, outbox) {
  const root = create("div", { class: "diff" });
  const progress = create("span", { class: "progress" });
  const isPart = scope === "since";
  let length = 0;
  const shown = files.map((file, index) => {
    // All that is new since the last round has changed, which needs no saying.
    const owner = new FileView(file, index, length, isPart ? viewed[index] === true : at(viewed, index));
    length = owner.last + 1;
    owner.onViewed = () => {
      outbox.send("PUT", `viewed/${index}`, { viewed: owner.isViewed });
      showProgress();
    };
    owner.onExpanded = () => root.dispatchEvent(new Event("expanded"));
    root.append(owner.section);
    return owner;
  });
  const byPath = new Map(shown.map((owner) => [owner.file.path, owner]));
  /** @param {"added" | "deleted"} kind */
  const total = (kind) => files.reduce((sum, file) => sum + file[kind], 0);
  /** @param {number} stop */
  const ownerOf = (stop) => shown.findLast(({ start }) => start <= stop) ?? at(shown, 0);
  /** @param {Place} place Deleted lines are numbered differently in the two scopes. */
  const ownerFor = ({ file, side, since }) =>
    side === "old" && Boolean(since) !== isPart ? undefined : byPath.get(file);

  function showProgress() {
    const count = shown.filter(({ isViewed }) => isViewed).length;
    progress.textContent = count > 0 ? `${count} of ${files.length} viewed` : "";
  }
  showProgress();

  return {
    root,
    length,
    sections: shown.map(({ start, label }) => ({ start, label })),
    contentsTitle: plural(files.length, "file"),
    totals: [
      drawCounts({ added: total("added"), deleted: total("deleted") }),
      isPart ? create("span", { class: "progress" }, "since your last review") : "",
      progress,
    ],
    hint: "Click a line number to comment. Drag or shift-click for several lines.",
    layOut: (split) => shown.forEach((owner) => owner.layOut(split)),
    keys: {
      o: (stop) => (ownerOf(stop).toggleFolded(), ownerOf(stop).start),
      v: (stop) => (ownerOf(stop).toggleViewed(), ownerOf(stop).start),
      x: (stop) => (ownerOf(stop).expandAround(stop).catch(() => {}), stop),
    },
    element: (stop) => ownerOf(stop).element(stop),
    elements(span) {
      const owner = ownerOf(span[0]);
      if (span[0] === owner.start) return [owner.element(owner.start)];
      return owner.shownIn(span).map(({ run, stop }) => run.element(stop));
    },
    attach: (card, stop) => ownerOf(stop).attach(card, stop),
    reach: (stop) => stop === ownerOf(stop).start ? [stop, stop] : ownerOf(stop).reach,
    next: (stop, direction) => ownerOf(stop + direction).nearest(stop + direction, direction),
    uncover(stop) {
      if (stop !== ownerOf(stop).start) ownerOf(stop).fold(false);
    },
    async prepare(place) {
      const owner = ownerFor(place);
      if (owner && !owner.isViewed && place.line !== null) owner.fold(false);
      await owner?.expandFor(place);
    },
    placeOf(span) {
      const owner = ownerOf(span[0]);
      const rows = owner.shownIn(span).map(({ row }) => row);
      const side = rows.length === 0 || rows.some((row) => row.new) ? "new" : "old";
      const numbers = rows.flatMap((row) => row[side] ?? []);
      const since = (side === "old" && isPart) || undefined;
      return { file: owner.file.path, side, line: numbers[0] ?? null, end_line: numbers.at(-1) ?? null, since };
    },
    spanOf: (place) => ownerFor(place)?.spanOf(place),
  };
}
