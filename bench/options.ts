import { resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Case } from "./case.ts";
import { CASES } from "./cases.ts";

export const USAGE = `Usage: deno task bench [options]

  --sizes 20,200    numbers of worktrees (default: 20)
  --runs 11         timed runs of each case
  --only PATTERN    the cases whose name matches this regular expression
  --repo URL|PATH   clone this repository instead of generating one
  --scale           instead, run commands once on very large inputs, under ulimit -n 256
  --peer PATH       also time another wt, such as Worktrunk, on a twin of the repository`;

export interface Options {
  help: boolean;
  scale: boolean;
  /** Smallest first. */
  sizes: number[];
  runs: number;
  cases: Case[];
  repo?: string;
  peer?: string;
}

export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      help: { type: "boolean", short: "h", default: false },
      scale: { type: "boolean", default: false },
      sizes: { type: "string", default: "20" },
      runs: { type: "string", default: "11" },
      only: { type: "string", default: "" },
      repo: { type: "string" },
      peer: { type: "string" },
    },
  });
  const cases = CASES.filter(({ name }) => new RegExp(values.only).test(name));
  if (cases.length === 0) {
    throw new Error(`--only matches no case. Choose from: ${CASES.map(({ name }) => name).join("; ")}`);
  }
  return {
    help: values.help,
    scale: values.scale,
    sizes: values.sizes.split(",").map((size) => count("--sizes", size, 2, 1000)).sort((a, b) => a - b),
    runs: count("--runs", values.runs, 1, 1000),
    cases,
    repo: values.repo,
    peer: values.peer && resolve(values.peer),
  };
}

function count(flag: string, text: string, least: number, most: number): number {
  const value = Number(text);
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Error(`${flag} got "${text}". Give a whole number from ${least} to ${most}.`);
}
