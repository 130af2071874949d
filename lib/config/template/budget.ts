// The engine counts steps, but one step can take seconds, and a template may be rendered for every row.
import { lazy } from "../../system/async.ts";
import { WtError } from "../../system/errors.ts";
import { OutOfTime, timeLimiter } from "../../system/time_limit.ts";
import { replaceEngine, startEngine, type TemplateInput } from "./engine.ts";
import { isPlain } from "./plain.ts";

const ALLOWED_MS = 1000;
const ALLOWED_PER_ROW_MS = 1;
/** A plain template that seems to take longer was waiting for the processor. */
const LONGEST_PLAIN_MS = 10;
/** What was rendered has to be quoted and printed too. */
const CHARACTERS_PER_MS = 4000;

const limiter: () => ReturnType<typeof timeLimiter> = lazy(timeLimiter);

/** The time is used up, so trying again is of no use. */
export class TooSlow extends WtError {}

/** The time that is left to one template for all its rows or, if `shared`, to any number of templates. */
export class Budget {
  private left = ALLOWED_MS;

  constructor(private readonly shared: boolean) {}

  spend<T>({ label, template, variables }: TemplateInput, work: () => T): T {
    if (this.left <= 0) throw this.refusal(label);
    if (!this.shared) this.left = Math.min(ALLOWED_MS, this.left + ALLOWED_PER_ROW_MS);
    const limit = isPlain(template, variables) ? undefined : limiter();
    const began = performance.now();
    // Loading a module is not safe to stop.
    startEngine();
    try {
      return limit ? limit(this.left, work) : work();
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw error;
      this.left = 0;
      replaceEngine();
      throw this.refusal(label);
    } finally {
      this.left -= Math.min(performance.now() - began, limit ? Infinity : LONGEST_PLAIN_MS);
    }
  }

  chargeFor(output: string): void {
    this.left -= output.length / CHARACTERS_PER_MS;
  }

  private refusal(label: string): TooSlow {
    const subject = this.shared ? "the templates of hooks and aliases take" : "it takes";
    return new TooSlow(
      `Cannot render ${label}: ${subject} more than ${ALLOWED_MS / 1000} second in all`,
      "Use fewer loops and shorter values. `wt config show` names the file.",
    );
  }
}
