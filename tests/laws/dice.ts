import { Random } from "../support/random_state.ts";

export class Dice extends Random {
  private marks = 0;

  weighted<T>(choices: readonly (readonly [weight: number, choice: T])[]) {
    return this.pick(choices.flatMap(([weight, choice]) => Array<T>(weight).fill(choice)));
  }

  /** The words, once in `count` times. */
  maybe(count: number, ...words: string[]) {
    return this.oneIn(count) ? words : [];
  }

  /** A word that nothing else in the world holds, so the oracle can follow it wherever it goes. */
  mark() {
    return `mark${++this.marks}`;
  }

  /** The long form has room for two edits that merge. */
  content() {
    const mark = this.mark();
    return this.weighted([
      [5, [1, 2, 3, 4, 5, 6, 7].map((line) => `${mark} line ${line}\n`).join("")],
      [1, `${mark} dos\r\n${mark} again\r\n`],
      [1, `${mark} mixed\r\n${mark} unended`],
      [1, `\0\xff${mark}\r\n`],
    ]);
  }

  linkTarget() {
    const mark = this.mark();
    return this.pick([mark, `../${mark}/nowhere`, `\xe9${mark}`, `${mark} up\n${mark} down`, `-${mark} *`]);
  }
}
