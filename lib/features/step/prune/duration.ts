const SECOND = 1000;
const DAY = 86_400 * SECOND;

/** Each unit's spellings, and its length in milliseconds. */
const UNITS: [RegExp, number][] = [
  [/^(ns|nsec|nanos)$/, 1e-6],
  [/^(us|µs|usec)$/, 1e-3],
  [/^(ms|msec|millis)$/, 1],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, 60 * SECOND],
  [/^(h|hrs?|hours?)$/, 3600 * SECOND],
  [/^(d|days?)$/, DAY],
  [/^(w|wks?|weeks?)$/, 7 * DAY],
  [/^(M|months?)$/, 30.44 * DAY],
  [/^(y|yrs?|years?)$/, 365.25 * DAY],
];

/** The milliseconds in a time such as `0`, `90s`, `1.5h` or `2 days 4h`; `undefined` if it is none. */
export function parseDuration(written: string): number | undefined {
  const text = written.replace(/\s/g, "");
  if (text === "0") return 0;
  if (!/^(\d+(\.\d+)?\p{L}+)+$/u.test(text)) return undefined;
  const total = [...text.matchAll(/([\d.]+)(\p{L}+)/gu)].reduce(
    (sum, [, count, unit = ""]) => sum + Number(count) * (UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN),
    0,
  );
  return Number.isFinite(total) ? total : undefined;
}
