import type { Spec } from "../../../cli/spec.ts";

export const ALIAS_SHOW = {
  brief: "Show an alias as it is written, or all of them",
  args: [{ name: "name", brief: "The alias", complete: "aliases" }],
  examples: [["wt config alias show", "Every alias, and whose it is"]],
} as const satisfies Spec;

export const ALIAS_DRY_RUN = {
  brief: "Show what an alias would run",
  args: [{ name: "name", brief: "The alias", required: true, complete: "aliases" }],
  trailing: "The words that would follow its name",
  examples: [["wt config alias dry-run deploy -- --env=test", "Preview `wt deploy --env=test`"]],
} as const satisfies Spec;

export const ALIAS = {
  brief: "Inspect aliases",
  commands: { show: ALIAS_SHOW, "dry-run": ALIAS_DRY_RUN },
} as const satisfies Spec;
