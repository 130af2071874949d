// A warning that Claude Code's usage is heading for a rate limit.
import { fieldOf } from "../../../forge/ci_states.ts";
import type { Env } from "../../../system/process.ts";

export interface Pace {
  text: string;
  /** Rises with the share of the window that would be spent at the limit. */
  severity: "low" | "medium" | "high";
}

interface Window {
  name: string;
  seconds: number;
  /** How much ordinary use is mixed into the forecast, in windows, so that an early burst alone is no alarm. */
  inertia: number;
  /** The shares of the window at the limit from which the severity is medium, and high. */
  steps: [number, number];
}

const WINDOWS: Window[] = [
  { name: "five_hour", seconds: 5 * 3600, inertia: 0.495, steps: [0.08, 0.32] },
  { name: "seven_day", seconds: 7 * 86_400, inertia: 0.362, steps: [0.01, 0.04] },
];
/** Ordinary use fills this much of a window. */
const ORDINARY_RATE = 0.8;
const NEARLY_FULL = 90;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];

/** Halves go to the even number. */
export function percent(value: number): string {
  return `${Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)}%`;
}

function clockTime(date: Date, env: Env): string {
  const [hours, minutes] = [date.getHours(), `${date.getMinutes()}`.padStart(2, "0")];
  const hasTwelveHours = /^en_(US|CA|PH)/.test(env.LC_ALL ?? env.LC_TIME ?? env.LANG ?? "");
  if (!hasTwelveHours) return `${`${hours}`.padStart(2, "0")}:${minutes}`;
  return `${hours % 12 || 12}${minutes === "00" ? "" : `:${minutes}`}${hours < 12 ? "am" : "pm"}`;
}

function spellWindow({ seconds }: Window, resetsAt: number, env: Env): string {
  const [start, end] = [new Date((resetsAt - seconds) * 1000), new Date(resetsAt * 1000)];
  return seconds < 86_400
    ? `${clockTime(start, env)}–${clockTime(end, env)}`
    : `${WEEKDAYS[start.getDay()]}–${WEEKDAYS[end.getDay()]} ${clockTime(end, env)}`;
}

function forecast(window: Window, limit: unknown, now: number, env: Env): (Pace & { final: number })[] {
  const [percentage, resetsAt] = [fieldOf(limit, "used_percentage"), fieldOf(limit, "resets_at")];
  if (typeof percentage !== "number" || typeof resetsAt !== "number") return [];
  const [used, left] = [percentage / 100, Math.max(0, (resetsAt - now) / window.seconds)];
  const rate = (used + window.inertia * ORDINARY_RATE) / (1 - left + window.inertia);
  const final = used + rate * left;
  if (left >= 1 || final < 1) return [];
  const capped = Math.min(left, (final - 1) / rate);
  const amount = percentage > NEARLY_FULL ? percent(percentage) : `${(used / (1 - left)).toFixed(1)}×`;
  const severity = capped >= window.steps[1] ? "high" : capped >= window.steps[0] ? "medium" : "low";
  return [{ text: `${amount}(${spellWindow(window, resetsAt, env)})`, severity, final }];
}

/** The window that is overrun furthest by its end, if any is. `now` is in seconds since 1970. */
export function paceOf(rateLimits: unknown, now: number, env: Env): Pace | undefined {
  return WINDOWS.flatMap((window) => forecast(window, fieldOf(rateLimits, window.name), now, env))
    .sort((a, b) => b.final - a.final)[0];
}
