import { bind, type Command, type Flag, FORMAT, type Input, type Spec } from "../../../cli/command.ts";

const BRANCH = {
  value: "branch",
  complete: "branches",
  brief: "This branch instead of the current one",
} as const satisfies Flag;

/** Each state command takes some of these flags. */
export type StateInput = Input<
  { brief: string; flags: { branch: typeof BRANCH; format: typeof FORMAT; all: { brief: string } } }
>;

type BranchRuns = typeof import("./vars/command.ts");
type RepositoryRuns = typeof import("./command.ts");

function onBranch(name: Extract<keyof BranchRuns, `run${string}`>, spec: Spec): Command {
  return bind({ ...spec, readsAhead: true } as Spec, () => import("./vars/command.ts"), name);
}

function onRepository(name: keyof RepositoryRuns, spec: Spec): Command {
  return bind(spec, () => import("./command.ts"), name);
}

function onCi(name: keyof typeof import("./ci_status/command.ts"), spec: Spec): Command {
  return bind(spec, () => import("./ci_status/command.ts"), name);
}

function folder(name: string, brief: string): Command {
  const get = onRepository("runFolderGet", {
    brief: "Print the path of each file",
    flags: { format: FORMAT },
    examples: [[`wt config state ${name}`, "See where the files are"]],
  });
  const clear = onRepository("runFolderClear", {
    brief: `Delete the ${name}`,
    examples: [[`wt config state ${name} clear`, "Free the space"]],
  });
  return { brief, fallback: "get", commands: { get, list: get, clear } };
}

const DEFAULT_BRANCH: Command = {
  brief: "The branch that others are compared with and merged into",
  fallback: "get",
  commands: {
    get: onRepository("runDefaultBranchGet", {
      brief: "Print the default branch",
      flags: { format: FORMAT },
      examples: [["wt config state default-branch", "For scripts"]],
    }),
    set: onRepository("runDefaultBranchSet", {
      brief: "Choose the default branch",
      args: [{ name: "branch", brief: "The new default branch", required: true, complete: "branches" }],
      examples: [["wt config state default-branch set develop", "Merge into develop from now on"]],
    }),
    clear: onRepository("runDefaultBranchClear", {
      brief: "Forget the default branch, so that it is detected again",
      examples: [["wt config state default-branch clear", "After it was renamed"]],
    }),
  },
};

const MARKER: Command = {
  brief: "A short note that `wt list` shows beside a branch",
  fallback: "get",
  commands: {
    get: onBranch("runMarkerGet", {
      brief: "Print a branch's marker",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state marker get --branch topic", "Read another branch's"]],
    }),
    set: onBranch("runMarkerSet", {
      brief: "Mark a branch",
      args: [{ name: "marker", brief: "An emoji or a few letters", required: true }],
      flags: { branch: BRANCH },
      examples: [["wt config state marker set 🚧", "Mark the current branch"]],
    }),
    list: onBranch("runMarkerList", {
      brief: "Print every marker",
      flags: { format: FORMAT },
      examples: [["wt config state marker list --format=json", "For scripts"]],
    }),
    clear: onBranch("runMarkerClear", {
      brief: "Remove a branch's marker",
      flags: { branch: BRANCH, all: { brief: "Remove the marker of every branch" } },
      contradicts: { "--all": ["--branch"] },
      examples: [["wt config state marker clear --branch topic", "Unmark another branch"]],
    }),
  },
};

const VARS: Command = {
  brief: "A branch's own variables, which templates read as vars.<key>",
  fallback: "get",
  commands: {
    get: onBranch("runVarsGet", {
      brief: "Print a variable",
      args: [{ name: "key", brief: "Its name; without one, all are listed" }],
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state vars get port", "Read one of the current branch's"]],
    }),
    set: onBranch("runVarsSet", {
      brief: "Set variables",
      args: [{ name: "key=value", brief: "A name of letters, digits and -, and any text", required: true, many: true }],
      flags: { branch: BRANCH },
      examples: [["wt config state vars set env=staging port=4000", "Set two for the current branch"]],
    }),
    list: onBranch("runVarsGet", {
      brief: "Print a branch's variables",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state vars list --format=json", "For scripts"]],
    }),
    clear: onBranch("runVarsClear", {
      brief: "Remove variables",
      args: [{ name: "key", brief: "Their names", many: true }],
      flags: { branch: BRANCH, all: { brief: "Remove all of the branch's variables" } },
      examples: [["wt config state vars clear env port", "Remove two from the current branch"]],
    }),
  },
};

const CI_STATUS: Command = {
  brief: "The CI status of branches",
  fallback: "get",
  commands: {
    get: onCi("runCiStatusGet", {
      brief: "Print a branch's CI status, looking it up unless it is cached",
      flags: { branch: BRANCH, format: FORMAT },
      examples: [["wt config state ci-status", "See whether this branch passes"]],
    }),
    clear: onCi("runCiStatusClear", {
      brief: "Forget the cached CI status",
      flags: {
        branch: { ...BRANCH, brief: "For this branch" },
        all: { brief: "For every branch, which is also the default" },
      },
      contradicts: { "--all": ["--branch"] },
      examples: [["wt config state ci-status clear", "Have the next lookup ask again"]],
    }),
  },
};

export const STATE_COMMAND: Command = {
  brief: "Read and change what wt stores in the repository",
  fallback: "get",
  commands: {
    get: onRepository("runStateGet", {
      brief: "Show all stored state",
      flags: { format: FORMAT },
      examples: [["wt config state get", "See what is stored"]],
    }),
    clear: onRepository("runStateClear", {
      brief: "Clear all that `get` shows, after asking",
      details: "Undo records, reviews, the trash and all refs stay.",
      examples: [["wt config state clear --yes", "Without asking"]],
    }),
    "default-branch": DEFAULT_BRANCH,
    marker: MARKER,
    vars: VARS,
    "ci-status": CI_STATUS,
    cache: folder("cache", "What wt has worked out and can work out again"),
    logs: folder("logs", "The output of background hooks, and the log of commands"),
  },
};
