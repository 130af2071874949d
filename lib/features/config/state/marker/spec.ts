import { FORMAT, type Spec } from "../../../../cli/spec.ts";
import { BRANCH } from "../spec.ts";

export const MARKER = {
  brief: "A short note that `wt list` shows beside a branch",
  fallback: "get",
  commands: {
    get: {
      readsAhead: true,
      brief: "Print a branch's marker",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state marker get --branch topic", "Read another branch's"]],
    },
    set: {
      readsAhead: true,
      brief: "Mark a branch",
      args: [{ name: "marker", brief: "An emoji or a few letters", required: true }],
      flags: { branch: BRANCH },
      examples: [["wt config state marker set 🚧", "Mark the current branch"]],
    },
    list: {
      readsAhead: true,
      brief: "Print every marker",
      flags: { format: FORMAT },
      examples: [["wt config state marker list --format=json", "For scripts"]],
    },
    clear: {
      readsAhead: true,
      brief: "Remove a branch's marker",
      flags: { branch: BRANCH, all: { brief: "Remove the marker of every branch" } },
      contradicts: { "--all": ["--branch"] },
      examples: [["wt config state marker clear --branch topic", "Unmark another branch"]],
    },
  },
} as const satisfies Spec;
