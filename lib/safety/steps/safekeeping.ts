// The step that copies uncommitted files before hooks get at them. A hook's writing cannot be told from an agent's, so
// neither is reversed: the earlier versions are kept, and named.
import { filesUnder } from "../../git/checkout.ts";
import { lookerIn } from "../../git/file_versions.ts";
import type { Change } from "../../git/status.ts";
import type { Worktree } from "../../git/worktrees.ts";
import { copyFile, isCopied, makeParentsLike } from "../../system/copy.ts";
import { remove } from "../../system/disk.ts";
import { ifPermitted, namesIn } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import { someOf } from "../../system/text.ts";
import type { Journal, StepKind } from "../journal.ts";

export interface Safekeeping {
  kind: "safekeeping";
  /** The worktree. */
  path: string;
}

function copiesIn(folder: string): [copies: string, paths: string[]] {
  const copies = join(folder, "files");
  return [copies, namesIn(copies).flatMap((name) => filesUnder(copies, name))];
}

/** Drops the copies of the files that are as they were. Returns whether any is left. */
function keepChanged(journal: Journal, folder: string, root: string): boolean {
  const { host } = journal.session;
  const [copies, paths] = copiesIn(folder);
  const isUnchanged = (path: string): boolean => !!ifPermitted(() => isCopied(`${copies}/${path}`, `${root}/${path}`));
  for (const path of paths.filter(isUnchanged)) remove(`${copies}/${path}`);
  const [, changed] = copiesIn(folder);
  if (changed.length === 0) return false;
  const hint = `The earlier versions are in ${host.showPath(copies)}.`;
  host.report({ kind: "info", message: `Changed while the hooks ran: ${someOf(changed)}`, hint });
  journal.passiveSteps++;
  return true;
}

/** Runs `hooks`, which may rewrite a worktree's uncommitted files. */
export async function keepingCopies<T>(
  journal: Journal,
  { worktree: { path: root }, changes }: { worktree: Worktree; changes: readonly Change[] },
  hooks: () => Promise<T>,
): Promise<T> {
  const look = lookerIn(root);
  const files = changes.map(({ path }) => path).filter((path) => look(path)?.isFile || look(path)?.isSymlink);
  if (!journal.lasting || files.length === 0) return await hooks();
  let outcome: Promise<T> | undefined;
  await journal.step<Safekeeping>(SAFEKEEPING, async ({ folder, announce, withdraw }) => {
    try {
      for (const path of new Set(files)) {
        makeParentsLike(root, join(folder, "files"), path);
        ifPermitted(() => copyFile(`${root}/${path}`, `${folder}/files/${path}`));
      }
      announce({ kind: "safekeeping", path: root });
    } catch (error) {
      throw journal.cannotRecord(error);
    }
    await Promise.allSettled([outcome = hooks()]);
    if (!keepChanged(journal, folder, root)) withdraw();
  });
  return await (outcome as Promise<T>);
}

export const SAFEKEEPING: StepKind<Safekeeping> = {
  settle: (journal, { folder, step, locate }) => Promise.resolve(keepChanged(journal, folder, locate(step.path))),
  subjects: () => [],

  describe({ host }, { folder }): string[] {
    const [copies, paths] = copiesIn(folder);
    return [`leave ${someOf(paths)} as the hooks did; the earlier versions are in ${host.showPath(copies)}`];
  },

  check: () => Promise.resolve(),
  reverse: () => Promise.resolve(),
};
