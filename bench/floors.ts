/** What git alone needs for a piece of work: a shell script, and its name in the table. */
export interface Floor {
  name: string;
  script: string;
}

/** One `git status` per worktree, as many at once as there are cores. */
export const EVERY_STATUS: Floor = {
  name: "S",
  script: `xargs -P "$CORES" -I {} git -C {} status --porcelain <"$ROOT/worktrees"`,
};

/** The columns of `wt list`, gathered one command at a time. */
export const SERIAL_LOOP: Floor = {
  name: "shell loop",
  script: `git worktree list --porcelain
    while read -r path; do
      cd "$path"
      git symbolic-ref --short HEAD
      git status --porcelain
      git diff --shortstat HEAD
      git log -1 --format='%h %ct %s'
      git rev-list --left-right --count main...HEAD
      git diff --shortstat main...HEAD
      git rev-list --left-right --count '@{upstream}...HEAD' || true
      git merge-base --is-ancestor HEAD main || git merge-tree --write-tree main HEAD || true
    done <"$ROOT/worktrees"`,
};

export const WORKTREE_ADD: Floor = {
  name: "worktree add",
  script: "git worktree add -q -b fresh ../repo.fresh main",
};

export const HEAVY_STATUS: Floor = {
  name: "status",
  script: "git -C ../repo.heavy status --porcelain",
};

/** Like wt, it moves the worktree away instead of deleting its files. */
export const MERGE_SCRIPT: Floor = {
  name: "script",
  script: `git -C ../repo status --porcelain
    git add -A
    git update-ref refs/wt-backup/landing HEAD
    git reset -q --soft "$(git merge-base main HEAD)"
    git commit -qm Land
    git rebase -q main
    git -C ../repo merge -q --ff-only landing
    git status --porcelain
    cd ../repo
    mv ../repo.landing ../landed
    git worktree prune
    git branch -qd landing`,
};

export const HEAVY_COPY: Floor = {
  name: "cp -a",
  script: "cp -a ../repo.heavy/bench-ignored .",
};

export const WARM_LIST: Floor = { name: "wt list", script: 'exec "$ROOT/prefix/bin/wt" list' };

export const OUR_CREATE: Floor = { name: "wt switch -c", script: 'exec "$ROOT/prefix/bin/wt" switch -c feature/fresh' };

export const ONE_STATUS: Floor = { name: "status", script: "git status --porcelain" };

/** The same command of wt, with nothing recorded for undo. */
export function unrecorded(command: string): Floor {
  return { name: "unrecorded", script: `exec "$ROOT/prefix/bin/wt" ${command} --config-set undo.keep-days=0` };
}
