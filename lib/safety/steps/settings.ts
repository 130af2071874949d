// The step that changes what git's config holds about a branch: its upstream, its base, its marker and its vars.
import { branchKeys } from "../../git/branch_state.ts";
import { HEADS } from "../../git/refs.ts";
import { expectedFailure } from "../../system/errors.ts";
import type { Journal, StepKind } from "../journal.ts";

export interface Settings {
  kind: "settings";
  branch: string;
  /** The branch got its settings. Without this, it lost them. */
  sets?: true;
  /** It neither got nor lost them: one value took the place of another. */
  replaces?: true;
  /** A key without values is not set. */
  changes: { key: string; from: string[]; to: string[] }[];
}

function areSame(values: string[], others: string[]): boolean {
  return values.join("\0") === others.join("\0");
}

async function write({ session: { repo }, git }: Journal, changes: Settings["changes"]): Promise<void> {
  for (const { key, to } of changes) {
    await (to.length > 0 ? repo.config.set(git, key, ...to) : repo.config.unset(git, key));
  }
}

async function change(journal: Journal, step: Settings): Promise<void> {
  if (step.changes.length === 0 && !step.sets) return;
  const warn = (error: unknown): void =>
    journal.session.host.report({ kind: "warning", message: expectedFailure(error).message });
  if (!journal.lasting) return await write(journal, step.changes).catch(warn);
  await journal.step<Settings>(SETTINGS, (slot) => {
    slot.announce(step);
    // Settings that are left behind harm nothing.
    return step.sets ? write(journal, step.changes) : write(journal, step.changes).catch(warn);
  });
}

export function forgetBranch(journal: Journal, branch: string): Promise<void> {
  const { config } = journal.session.repo;
  const changes = branchKeys(config, branch).map((key) => ({ key, from: config.all(key), to: [] }));
  return change(journal, { kind: "settings", branch, changes });
}

/** Comes before a branch is made, so that undo clears whatever settings it has got by then. */
export function expectSettings(journal: Journal, branch: string): Promise<void> {
  return change(journal, { kind: "settings", branch, sets: true, changes: [] });
}

export function replaceSetting(journal: Journal, branch: string, key: string, to: string[]): Promise<void> {
  const changes = [{ key, from: journal.session.repo.config.all(key), to }].filter(({ from }) => !areSame(from, to));
  return change(journal, { kind: "settings", branch, replaces: true, changes });
}

export const SETTINGS: StepKind<Settings> = {
  // What was deleted must stay on record. What was half written is completed by the next try.
  settle: (_journal, { step }) => Promise.resolve(!step.sets),
  subjects: ({ step }) => [`settings of ${HEADS}${step.branch}`],
  describe: () => [],
  check: () => Promise.resolve(),

  async reverse(journal, { step }): Promise<void> {
    const { repo } = journal.session;
    await repo.refreshConfig();
    if (step.replaces) {
      const standing = step.changes.filter(({ key, to }) => areSame(repo.config.all(key), to));
      return await change(journal, {
        ...step,
        changes: standing.map(({ key, from, to }) => ({ key, from: to, to: from })),
      });
    }
    if (step.sets) return (await repo.refs()).branch(step.branch) ? undefined : forgetBranch(journal, step.branch);
    // A key that has been set since keeps its value.
    const changes = step.changes.map(({ key, from }) => ({ key, from: repo.config.all(key), to: from }))
      .filter(({ from, to }) => from.every((value, position) => value === to[position]));
    await change(journal, { ...step, sets: true, changes });
  },
};
