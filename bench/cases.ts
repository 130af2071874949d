import type { Case } from "./case.ts";
import {
  EVERY_STATUS,
  HEAVY_COPY,
  HEAVY_STATUS,
  MERGE_SCRIPT,
  ONE_STATUS,
  OUR_CREATE,
  SERIAL_LOOP,
  unrecorded,
  WARM_LIST,
  WORKTREE_ADD,
} from "./floors.ts";
import { shell } from "./process.ts";
import { addHeavyWorktree, addLandingWorktree, addMergedWorktree } from "./repository.ts";

function reviewCase(name: string, files: number): Case {
  return {
    name,
    budget: { seconds: 2 },
    needs: "chromium",
    measure: async (space, runs) => (await import("./review.ts")).measureReview(space, runs, files),
  };
}

const WARM_BUDGET = { floor: EVERY_STATUS, floors: 1.15, denos: 2 };

const AGENT_CONFIG = ["--config-set", 'agents.idle.command = "sleep 60"'];

export const CASES: Case[] = [
  { name: "--version", args: ["--version"], budget: { denos: 1.5 } },
  { name: "shell init zsh", args: ["config", "shell", "init", "zsh"], goal: 0.3, budget: { denos: 1.5 } },
  {
    name: "Tab on a branch",
    goal: 0.6,
    peerArgs: ({ wt }) => ["env", "COMPLETE=fish", wt, "--", "wt", "switch", ""],
    // What each shell's adapter runs.
    args: (space) => ["sh", "-c", Deno.readTextFileSync(`${space.root}/engine`), "sh", "switch", ""],
    budget: { denos: 0.7 },
    before:
      `[ -e ../engine ] || [ ! -e ../prefix ] || bash -c 'eval "$(../prefix/bin/wt config shell init bash)"; echo "$__wt_engine"' >../engine`,
  },
  { name: "switch, existing", args: ["switch", "topic-0"], goal: 1.4, budget: { denos: 2 }, everySize: true },
  {
    name: "switch --create",
    goal: 0.9,
    args: ["switch", "--create", "fresh"],
    budget: { floor: WORKTREE_ADD, denos: 2 },
    after: "git worktree remove --force ../repo.fresh; git branch -qD fresh",
  },
  { name: "list, warm", args: ["list"], goal: 0.65, budget: WARM_BUDGET, everySize: true },
  { name: "list --format=json, warm", args: ["list", "--format=json"], goal: 0.65, budget: WARM_BUDGET },
  { name: "list --global", args: ["list", "--global"], budget: { floor: EVERY_STATUS, denos: 4 } },
  {
    name: "list, empty cache",
    goal: 0.6,
    args: ["list"],
    budget: { floor: SERIAL_LOOP, floors: 0.5 },
    everySize: true,
    before: "rm -rf .git/wt/cache",
  },
  {
    name: "list, first rows",
    args: ["list", "--progressive"],
    budget: { denos: 2.5 },
    everySize: true,
    until: /topic-\d/,
  },
  {
    name: "picker, first rows",
    // It gets a terminal, and Escape after a while.
    args: (space) =>
      shell(
        `while sleep 0.5 && printf '\\033'; do :; done | script -qec "stty cols 120 rows 40; ${space.wt} switch" /dev/null`,
      ),
    budget: { denos: 2.5 },
    until: /topic-\d/,
  },
  { name: "conflicts, second run", args: ["conflicts"], budget: { floor: WARM_LIST, floors: 2 }, everySize: true },
  {
    name: "list statusline",
    goal: 0.7,
    args: ["list", "statusline"],
    budget: { floor: ONE_STATUS, denos: 2.5 },
    worktree: "topic-1",
  },
  { name: "step prune --dry-run", args: ["step", "prune", "--dry-run", "--min-age=0s"], goal: 0.5 },
  {
    name: "remove",
    args: ["remove", "done"],
    goal: 0.8,
    before: addMergedWorktree,
    after: "git branch -qD done || true",
  },
  {
    name: "agent start",
    needs: "tmux",
    args: [...AGENT_CONFIG, "agent", "start", "fresh", "--with", "idle"],
    budget: { floor: OUR_CREATE, denos: 2 },
    // The server is there, as after the first agent. It ends soon after the last run.
    before: `tmux -S "$WT_TMUX_SOCKET" new-session -d sleep 3`,
    after: `tmux -S "$WT_TMUX_SOCKET" kill-session -t =repo || true
      git worktree remove --force ../repo.feature-fresh; git branch -qD feature/fresh`,
  },
  {
    name: "an agent's hook event",
    args: ({ wt, root }) => shell(`exec ${wt} config plugins claude hook <${root}/event`),
    before: `printf '{"hook_event_name":"Stop","session_id":"1","cwd":"%s"}' "$PWD" >../event`,
    budget: { denos: 2 },
  },
  { name: "agent list", args: ["agent", "list"], budget: { denos: 2.5 } },
  {
    name: "remove, 50,000 ignored files",
    args: ["remove", "heavy"],
    budget: { floor: HEAVY_STATUS, denos: 4 },
    before: addHeavyWorktree,
  },
  {
    name: "copy-ignored, 50,000 files",
    args: ["step", "copy-ignored", "--from", "heavy"],
    budget: { floor: HEAVY_COPY, floors: 1.1, denos: 2 },
    before: addHeavyWorktree,
    after: "rm -r bench-ignored",
  },
  {
    name: "merge",
    goal: 0.6,
    args: ["merge"],
    budget: { floor: MERGE_SCRIPT, denos: 4 },
    worktree: "landing",
    before: addLandingWorktree,
    after: "rm -rf ../landed; git branch -qD landing || true; git reset -q --hard bench-start",
  },
  {
    name: "merge, the journal's share",
    args: ["merge"],
    budget: { floor: unrecorded("merge"), denos: 1 },
    worktree: "landing",
    before: addLandingWorktree,
    after: "git reset -q --hard bench-start",
  },
  {
    name: "remove -f -D, the journal's share",
    args: ["remove", "-f", "-D", "landing"],
    budget: { floor: unrecorded("remove -f -D landing"), denos: 1 },
    before: addLandingWorktree,
  },
  reviewCase("review, 20,000 lines in one file", 1),
  reviewCase("review, 20,000 lines, 1,000 files", 1000),
];
