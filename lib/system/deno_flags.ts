/**
 * How Deno is told to run wt; launch.sh says the same. With the V8 flags, Deno's cache holds every function compiled,
 * a short command collects no garbage, and a long one keeps its heap small.
 */
export const DENO_RUN = [
  "run",
  "--allow-all",
  "--quiet",
  "--v8-flags=--no-lazy,--min-semi-space-size=8,--max-semi-space-size=8,--heap-growing-percent=20",
];
