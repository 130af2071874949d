import { type Argument, type Flag, FORMAT, type Spec } from "../../cli/spec.ts";

const BRANCH = {
  name: "branch",
  brief: "The agent's branch, or a part of its name",
  complete: "worktrees",
} as const satisfies Argument;

const GLOBAL = { brief: "Cover every repository" } as const satisfies Flag;

export const AGENT_START = {
  brief: "Start an agent in a worktree and a tmux window of its own",
  details: "The words name the branch, as for wt create. The name of an existing branch reuses its worktree. " +
    "The window opens in the current tmux session, or else in one named after the repository.",
  args: [{ name: "words", brief: "What the work is about", required: true, many: true, complete: "branches" }],
  flags: {
    with: {
      value: "name",
      complete: "agents",
      suggests: ["claude", "codex", "gemini", "opencode", "pi"],
      brief: "claude, codex, gemini, opencode, pi or one from [agents] (default: agent.default)",
    },
    prompt: { short: "p", value: "text", brief: "The agent's first message" },
    "prompt-file": { value: "file", complete: "files", brief: "Read the prompt from a file, or from stdin for -" },
    count: { short: "n", value: "number", brief: "Start this many attempts, on numbered branches" },
    base: { short: "b", value: "branch", complete: "branches", brief: "Start a new branch from here" },
    attach: { brief: "Go to its window" },
    format: FORMAT,
  },
  contradicts: { "--prompt": ["--prompt-file"] },
  examples: [
    ['wt agent start fix login error -p "The login fails for names with a dot"', "Work on fix/login-error"],
    ["wt agent start search -n 3 --prompt-file plan.md", "Make three attempts"],
  ],
} as const satisfies Spec;

export const AGENT_LIST = {
  readsAhead: true,
  brief: "Show who works, who waits and who is done",
  flags: { global: GLOBAL, format: FORMAT },
  examples: [["wt agent list --global", "The agents of every repository"]],
} as const satisfies Spec;

export const AGENT_ATTACH = {
  brief: "Go to an agent's window, from inside or outside tmux",
  args: [{ ...BRANCH, brief: `${BRANCH.brief} (default: the one that has waited longest)` }],
  flags: { global: GLOBAL, format: FORMAT },
  contradicts: { "--global": ["<branch>"] },
  examples: [["wt agent attach", "Answer the one that has waited longest"]],
} as const satisfies Spec;

export const AGENT_SEND = {
  brief: "Type a message to an agent, and submit it",
  details: "It refuses while the agent asks a question, so a message never answers one.",
  args: [{ ...BRANCH, required: true }, {
    name: "text",
    brief: "The message, or - for stdin",
    required: true,
    many: true,
  }],
  flags: { format: FORMAT },
  examples: [
    ['wt agent send login "Add a test too"', "Give it more to do"],
    ["npm test 2>&1 | wt agent send login -", "Show it what fails"],
  ],
} as const satisfies Spec;

export const AGENT_READ = {
  brief: "Print the end of an agent's screen, also after it has ended",
  args: [{ ...BRANCH, required: true }],
  flags: { lines: { short: "n", value: "number", brief: "How many lines (default: 50)" }, format: FORMAT },
  examples: [["wt agent read login --lines 20", "See what it said last"]],
} as const satisfies Spec;

export const AGENT_WAIT = {
  brief: "Wait until agents are waiting or done",
  details: "Straight after start or send, it waits for the end of that turn. When time runs out, the exit code is 124.",
  args: [{ ...BRANCH, name: "branches", brief: "Whose agents (default: all in this repository)", many: true }],
  flags: {
    any: { brief: "Return as soon as one of them is" },
    timeout: { value: "time", brief: "Give up after this many seconds, or a time such as 10m" },
    format: FORMAT,
  },
  examples: [["wt agent wait login && wt merge --branch fix/login-error", "Land the work when it is finished"]],
} as const satisfies Spec;

export const AGENT_STOP = {
  brief: "End an agent and its window; the worktree stays",
  args: [{ ...BRANCH, required: true }],
  flags: { format: FORMAT },
  examples: [["wt agent stop search-1", "Give up one attempt"]],
} as const satisfies Spec;

export const AGENT = {
  yieldsToCustom: true,
  brief: "Start, watch, answer and wait for coding agents",
  fallback: "list",
  commands: {
    start: AGENT_START,
    list: AGENT_LIST,
    attach: AGENT_ATTACH,
    send: AGENT_SEND,
    read: AGENT_READ,
    wait: AGENT_WAIT,
    stop: AGENT_STOP,
  },
  examples: [['wt agent start fix typo -p "Mend the README"', "Start one"], ["wt agent", "See them all"]],
} as const satisfies Spec;
