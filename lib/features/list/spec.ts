import type { Spec } from "../../cli/spec.ts";

export const LIST = {
  readsAhead: true,
  needsRefs: () => true,
  brief: "Show the worktrees and their status",
  details: `Status symbols:
  + staged   ! modified   ? untracked
  ✘ conflicts   ⤴ rebase   ⤵ merge   ↻ cherry-pick, revert or bisect
  ⊟ folder is gone   ⊞ locked   ⚑ unexpected path or shared branch
  / no worktree
  ^ default branch   ∅ unrelated   _ nothing new   ⊂ integrated
  ✗ would conflict   – same commit, with changes
  ↕ diverged   ↑ ahead   ↓ behind
  | in step with upstream   ⇡ ahead of it   ⇣ behind it   ⇅ both
  🤖 an agent is working   💬 an agent is waiting
With compat = "worktrunk": ↻ any operation   ⊘ detached   ⚐ in place of ⚑

CI symbols:
  ✓ passed   ● running   ✗ failed   ✘ conflicts   ⚠ the lookup failed`,
  flags: {
    branches: { brief: "Include branches without a worktree" },
    remotes: { brief: "Include remote branches" },
    watch: { brief: "Keep the list current, and ring the bell when an agent begins to wait" },
    global: { brief: "Cover every repository that wt has been used in" },
    full: { brief: "Add CI status and summaries, which use the network" },
    progressive: { negatable: true, brief: "Print the table once, when it is complete" },
    format: { choices: ["table", "json"], brief: "Output format" },
  },
  ignores: { "--format=json": ["--progressive"], "--watch": ["--full"] },
  examples: [["wt list --branches", "Include branches without a worktree"], [
    "wt list --watch --global",
    "See who works and who waits, in all repositories",
  ], ["wt list --format=json", "For scripts"]],
} as const satisfies Spec;
