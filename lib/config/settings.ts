export type StageMode = "all" | "tracked" | "none";
export const STAGE_MODES: readonly StageMode[] = ["all", "tracked", "none"];

const PLATFORMS = ["github", "gitlab", "gitea", "azure-devops"] as const;

export const DEFAULT_WORKTREE_PATH = "{{ repo_path }}/../{{ repo }}.{{ branch | sanitize }}";

export interface Setting<T> {
  /** What a valid value looks like, for error messages. */
  expected: string;
  accepts(value: unknown): boolean;
  default: T;
  /** Whether a project file may set it, and if so whether the user has to approve it. */
  project?: "free" | "approved";
}

function flag(fallback: boolean): Setting<boolean> {
  return { expected: "true or false", accepts: (value) => typeof value === "boolean", default: fallback };
}

function text(project?: "free" | "approved"): Setting<string | undefined> {
  return { expected: "a string", accepts: (value) => typeof value === "string", default: undefined, project };
}

function amount(fallback: number): Setting<number> {
  return {
    expected: "a number, 0 or more",
    accepts: (value) => typeof value === "number" && value >= 0,
    default: fallback,
  };
}

function oneOf<T>(choices: readonly T[], fallback: T, project?: "free"): Setting<T> {
  const expected = `one of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}`;
  return { expected, accepts: (value) => choices.includes(value as T), default: fallback, project };
}

export function isStringList(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

function strings(project?: "free"): Setting<string[] | undefined> {
  return { expected: "an array of strings", accepts: isStringList, default: undefined, project };
}

/** Every key that holds a single value. Hooks, aliases and custom columns are tables of the user's own names. */
export const SETTINGS = {
  "compat": oneOf<"wt" | "worktrunk">(["wt", "worktrunk"], "wt"),
  "worktree-path": { ...text("approved"), default: DEFAULT_WORKTREE_PATH } as Setting<string>,
  "list.full": flag(false),
  "list.branches": flag(false),
  "list.remotes": flag(false),
  "list.summary": flag(false),
  "list.columns": strings(),
  "list.json-schema": oneOf<1 | 2>([1, 2], 1),
  "list.timeout-ms": amount(0),
  "list.url": text("free"),
  "commit.stage": oneOf(STAGE_MODES, "all"),
  "commit.generation.command": text(),
  "commit.generation.template": text(),
  "commit.generation.template-file": text(),
  "commit.generation.squash-template": text(),
  "commit.generation.squash-template-file": text(),
  "commit.generation.template-append": text("approved"),
  "merge.squash": flag(true),
  "merge.commit": flag(true),
  "merge.rebase": flag(true),
  "merge.remove": flag(true),
  "merge.verify": flag(true),
  "merge.ff": flag(true),
  "remove.delete-branch": flag(true),
  "switch.cd": flag(true),
  "switch.picker.pager": text(),
  "switch.picker.preview": flag(true),
  "step.copy-ignored.exclude": strings("free"),
  "forge.platform": oneOf<(typeof PLATFORMS)[number] | undefined>(PLATFORMS, undefined, "free"),
  "forge.hostname": text("approved"),
  "ci.command": text("approved"),
  "agent.default": text("free"),
  "review.plans": flag(false),
  "undo.keep-days": amount(7),
  "undo.keep-ignored-mb": amount(50),
  "skip-shell-integration-prompt": flag(false),
  "skip-commit-generation-prompt": flag(false),
} as const;

export type SettingKey = keyof typeof SETTINGS;
export type SettingValue<K extends SettingKey> = (typeof SETTINGS)[K]["default"];

export const SETTING_KEYS: readonly SettingKey[] = Object.keys(SETTINGS) as SettingKey[];

export const APPROVED_SETTINGS = [
  "worktree-path",
  "ci.command",
  "forge.hostname",
  "commit.generation.template-append",
] as const;

export type ApprovedSetting = (typeof APPROVED_SETTINGS)[number];

export const HOOK_TYPES = [
  "pre-switch",
  "post-create",
  "pre-start",
  "post-start",
  "post-switch",
  "pre-commit",
  "post-commit",
  "pre-merge",
  "post-merge",
  "pre-remove",
  "post-remove",
] as const;

export type HookType = (typeof HOOK_TYPES)[number];
