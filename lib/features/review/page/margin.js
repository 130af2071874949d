// @ts-check

const GAP = 8;

/** Keeps each card level with its first line, or as near as those above it allow. Where there is no margin, CSS ignores this. */
export class Margin {
  /** @type {Map<HTMLElement, HTMLElement>} */
  #anchors = new Map();
  #sizes = new ResizeObserver(() => this.#arrange());
  #sheet;

  /** @param {HTMLElement} sheet What the cards are positioned in. */
  constructor(sheet) {
    this.#sheet = sheet;
    this.#sizes.observe(sheet);
  }

  /**
   * @param {HTMLElement} card
   * @param {HTMLElement} anchor
   */
  add(card, anchor) {
    this.#anchors.set(card, anchor);
    this.#sizes.observe(card);
  }

  /** @param {HTMLElement} card */
  remove(card) {
    this.#anchors.delete(card);
    this.#sizes.unobserve(card);
    card.remove();
    this.#arrange();
  }

  /** @param {HTMLElement} card Brought into view, even if it is too new to have its place yet. */
  reveal(card) {
    this.#arrange();
    card.scrollIntoView({ block: "nearest" });
  }

  #arrange() {
    const origin = this.#sheet.getBoundingClientRect().top;
    const wishes = [...this.#anchors].filter(([card]) => card.offsetHeight > 0).map(([card, anchor]) => {
      // The anchor may be a file's header, which moves as it sticks.
      const { top } = (anchor.matches(".file-header") ? anchor.parentElement ?? anchor : anchor)
        .getBoundingClientRect();
      return { card, top: top - origin, height: card.offsetHeight };
    });
    let free = 0;
    for (const { card, top, height } of wishes.sort((a, b) => a.top - b.top)) {
      card.style.top = `${Math.max(top, free)}px`;
      free = Math.max(top, free) + height + GAP;
    }
  }
}
