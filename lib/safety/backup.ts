// The state before a squash is kept at `refs/wt-backup/<branch>`, and earlier ones in its reflog.
import type { Git } from "../git/git.ts";
import { abbreviate, BACKUPS, moveRefs, type RefMove } from "../git/refs.ts";
import { uniqueSuffix } from "../system/files.ts";
import { contains } from "../system/path.ts";

const SET_ASIDE = "refs/wt-rescue/backup-";

async function listBackups(git: Git, ...patterns: string[]): Promise<{ ref: string; from: string }[]> {
  const lines = await git.lines(["for-each-ref", "--format=%(refname) %(objectname)", ...patterns]);
  return lines.map((line) => line.split(" ")).map(([ref = "", from = ""]) => ({ ref, from }));
}

/** Returns a branch's backup as it is now, having moved aside any that would block it, as that of `a` does `a/b`. */
export async function makeRoomForBackup(git: Git, branch: string): Promise<RefMove> {
  const own = BACKUPS + branch;
  const related = await listBackups(git, BACKUPS + branch.replace(/\/.*/s, ""));
  for (const { ref, from } of related.filter(({ ref }) => ref !== own && (contains(ref, own) || contains(own, ref)))) {
    const aside = `${SET_ASIDE}${abbreviate(from)}-${uniqueSuffix()}`;
    await moveRefs(git, [{ ref: aside, to: from }, { ref, from }], "wt: backup moved aside");
  }
  return { ref: own, from: related.find(({ ref }) => ref === own)?.from };
}

/** Deletes the backups that are these commits or, without any, all. */
export async function forgetBackups(git: Git, commits?: ReadonlySet<string>): Promise<void> {
  const doomed: RefMove[] = [];
  for (const backup of commits?.size === 0 ? [] : await listBackups(git, BACKUPS, `${SET_ASIDE}*`)) {
    const log = commits ? await git.lines(["rev-list", "--walk-reflogs", backup.ref, "--"]) : [];
    if (!commits || [backup.from, ...log].every((commit) => commits.has(commit))) doomed.push(backup);
    else {
      const entries = log.flatMap((commit, age) => commits.has(commit) ? `${backup.ref}@{${age}}` : []).reverse();
      if (entries.length > 0) await git.run(["reflog", "delete", "--updateref", "--rewrite", ...entries]);
    }
  }
  if (doomed.length > 0) await moveRefs(git, doomed, "wt: forget");
}
