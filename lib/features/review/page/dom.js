// @ts-check
/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

/**
 * Strings among the children become text, never HTML.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function create(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template T
 * @param {readonly T[]} list
 * @param {number} index Known to be in the list.
 */
export function at(list, index) {
  return /** @type {T} */ (list[index]);
}

/**
 * @param {EventTarget | null} target
 * @param {string} selector
 * @returns {HTMLElement | null}
 */
export function closest(target, selector) {
  return target instanceof Element ? target.closest(selector) : null;
}

/**
 * Fills a text box that lies in a `.growing` element, which gets its height from a hidden copy of the text.
 * @param {HTMLTextAreaElement} box
 * @param {string} text
 * @param {(text: string) => void} onInput
 */
export function bindTextBox(box, text, onInput) {
  const grow = () => box.parentElement?.setAttribute("data-text", box.value);
  box.value = text;
  grow();
  box.addEventListener("input", () => {
    grow();
    onInput(box.value);
  });
}

/**
 * Puts a card after an element, and after the cards that are there already.
 * @param {HTMLElement} card
 * @param {Element} element
 */
export function putCard(card, element) {
  while (element.nextElementSibling?.matches(".card")) element = element.nextElementSibling;
  element.after(card);
}

/**
 * Where the clipboard is refused, the text appears beside the button, selected.
 * @param {string} text
 * @param {HTMLElement} button
 */
export async function copyText(text, button) {
  try {
    await navigator.clipboard.writeText(text);
    button.textContent = "Copied";
  } catch {
    const box = create("textarea", { readonly: "", rows: 5, "aria-label": "Your comments, to copy" }, text);
    button.parentElement?.querySelector("textarea")?.remove();
    button.after(box);
    box.select();
  }
}
