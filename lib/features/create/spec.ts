import type { Spec } from "../../cli/spec.ts";
import { ARRIVAL_FLAGS, SWITCH } from "../switch/spec.ts";

export const CREATE = {
  yieldsToCustom: true,
  brief: "Start work from a few words, with dependencies installed",
  details: "A first word such as fix or docs is the branch's prefix; otherwise that is feature. " +
    "A branch that exists is reused. Dependencies are installed by lock file, unless a creation hook is configured.",
  args: [{ name: "words", brief: "What the work is about", required: true, many: true }],
  trailing: SWITCH.trailing,
  flags: {
    create: { short: "c", brief: "Fail if the branch exists" },
    ...ARRIVAL_FLAGS,
    install: { negatable: true, brief: "Install no dependencies" },
  },
  examples: [
    ["wt create fix login error", "Make and enter fix/login-error"],
    ["wt create auth system --carry", "Move what you have begun to feature/auth-system"],
  ],
} as const satisfies Spec;
