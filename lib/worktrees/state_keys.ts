import type { Session } from "../config/session.ts";
import type { Repo } from "../git/repository.ts";
import { UsageError, WtError } from "../system/errors.ts";
import { findNamed, unknownName } from "./names.ts";

/** A git config key that holds a branch's marker, or one of its variables. */
export interface StoredKey {
  key: string;
  branch: string;
  variable?: string;
}

export async function storedKeys(repo: Repo): Promise<StoredKey[]> {
  const refs = await repo.refs();
  return repo.config.keys().flatMap((key): StoredKey[] => {
    const marked = /^worktrunk\.state\.(.+)\.marker$/.exec(key)?.[1];
    const [, branch, variable] = /^worktrunk\.state\.(.+)\.vars\.([^.]+)$/.exec(key) ?? [];
    // `a.vars.marker` is a variable of `a`, unless there is a branch `a.vars`.
    if (branch && !refs.branch(marked)) return [{ key, branch, variable }];
    return marked ? [{ key, branch: marked }] : [];
  });
}

/** The branch whose state is meant. One that is gone counts while it still has state. */
export async function stateBranch(session: Session, written: string = "@"): Promise<string> {
  const named = await findNamed(session, written);
  if (named?.branch !== undefined) return named.branch;
  if (named) throw new WtError("That worktree is not on a branch", "Name one with --branch.");
  if ((await storedKeys(session.repo)).some(({ branch }) => branch === written)) return written;
  throw await unknownName(session, written);
}

/** A variable's name as git stores it, which is in lower case. */
export function variableName(written: string): string {
  if (/^[a-z][a-z0-9-]*$/i.test(written)) return written.toLowerCase();
  throw new UsageError(
    `Git cannot store a variable named ${JSON.stringify(written)}`,
    "Start with a letter, and use only letters, digits and `-`: no dots or underscores.",
  );
}
