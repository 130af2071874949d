/** How Deno is told to run wt; launch.sh says the same. The V8 flag keeps the heap small. */
export const DENO_RUN = ["run", "--allow-all", "--quiet", "--v8-flags=--optimize-for-size"];
