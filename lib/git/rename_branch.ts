import { dropMisspeltFolders } from "./branch_clash.ts";
import { HISTORY_KEY, markerKey, olderMarkerKey, varsSection } from "./branch_state.ts";
import { GitError } from "./git.ts";
import { HEADS } from "./refs.ts";
import type { Repo } from "./repository.ts";
import { linkKey, linksTo, linkText } from "./stack_links.ts";

/** Git moves `branch.*` last, and gives up if another process is writing the config. `moveState` makes up for it. */
function unlessOnlyConfigFailed(error: unknown): void {
  if (!(error instanceof GitError && /branch is renamed, but update of config/i.test(error.result.stderr))) throw error;
}

async function moveState(repo: Repo, from: string, to: string): Promise<void> {
  const { config } = repo;
  const git = repo.git.uninterruptible();
  const keys = [
    markerKey,
    olderMarkerKey,
    ...[varsSection, (branch: string) => `branch.${branch}`].flatMap((section) =>
      [...config.section(section(from)).keys()].map((name) => (branch: string) => `${section(branch)}.${name}`)
    ),
  ];
  for (const keyOf of keys.filter((keyOf) => keyOf(from) !== keyOf(to) && config.all(keyOf(from)).length > 0)) {
    await config.set(git, keyOf(to), ...config.all(keyOf(from)));
    await config.unset(git, keyOf(from));
  }
  for (const link of linksTo(repo, from)) await config.set(git, linkKey(link.branch), linkText({ ...link, base: to }));
  if (config.get(HISTORY_KEY) === from) await config.set(git, HISTORY_KEY, to);
  for (const key of config.keys().filter((key) => /^branch\..+\.merge$/.test(key))) {
    const tracksIt = config.get(key) === HEADS + from && config.get(key.replace(/merge$/, "remote")) === ".";
    if (tracksIt) await config.set(git, key, HEADS + to);
  }
}

/** Renames a branch with all that is stored about it. Repeating it after a death finishes the job. */
export async function renameBranch(repo: Repo, from: string, to: string): Promise<void> {
  const git = repo.git.uninterruptible();
  const present = await git.ask(["rev-parse", "--verify", "--quiet", HEADS + from]);
  dropMisspeltFolders(repo, to);
  if (present) await git.run(["branch", "--move", "--", from, to], { once: true }).catch(unlessOnlyConfigFailed);
  await repo.refreshConfig();
  await moveState(repo, from, to);
  await repo.refresh();
}
