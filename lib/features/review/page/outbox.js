// @ts-check
import { messageOf, outlivesTab, request } from "./server.js";

/** Sends changes one at a time. Of those that wait for the same route, only the newest is sent. */
export class Outbox {
  /** @type {Map<string, {method: string, body?: unknown}>} A change stays here until the server has it. */
  #unsaved = new Map();
  /** @type {Promise<void> | undefined} */
  #sending;
  /** @type {string | undefined} Why the last attempt left something unsaved. */
  trouble;
  onChange = () => {};

  constructor() {
    // A closing tab cannot wait for its turn.
    addEventListener("pagehide", () => {
      for (const [route, { method, body }] of this.#unsaved) request(method, route, body).catch(() => {});
    });
    addEventListener("beforeunload", (event) => {
      if (this.trouble || !outlivesTab([...this.#unsaved])) event.preventDefault();
    });
  }

  get isEmpty() {
    return this.#unsaved.size === 0;
  }

  /**
   * @param {string} method
   * @param {string} route
   * @param {unknown} [body]
   */
  send(method, route, body) {
    this.#unsaved.delete(route);
    this.#unsaved.set(route, { method, body });
    this.onChange();
    this.flush();
  }

  /** Resolves when everything has been tried, including what failed before. */
  flush() {
    return this.#sending ?? (this.isEmpty ? Promise.resolve() : this.#sending = this.#drain());
  }

  async #drain() {
    /** @type {Map<string, string>} */
    const failures = new Map();
    // The loop also reaches the changes that arrive while it runs.
    for (const [route, change] of this.#unsaved) {
      try {
        await request(change.method, route, change.body);
        if (this.#unsaved.get(route) === change) this.#unsaved.delete(route);
        failures.delete(route);
      } catch (error) {
        failures.set(route, messageOf(error));
      }
    }
    [this.trouble] = failures.values();
    this.#sending = undefined;
    this.onChange();
  }
}
