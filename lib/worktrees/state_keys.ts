import type { Session, SessionInputs } from "../config/session.ts";
import { HEADS } from "../git/refs.ts";
import type { Repo } from "../git/repository.ts";
import { WtError } from "../system/errors.ts";
import { expandShortcut, findNamed, unknownName } from "./names.ts";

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

/** At the root of a bare repository, the branch that its HEAD names stands in for the current one. */
async function branchOfBareHead({ repo, config, current }: Session): Promise<string | undefined> {
  // In a worktree that was deleted, another branch is meant.
  if (current || !repo.isBare || (config.inputs as SessionInputs).deletedCwd) return undefined;
  return (await repo.git.ask(["symbolic-ref", "--quiet", "HEAD"]))?.slice(HEADS.length);
}

/** The branch whose state is meant. One that is gone counts while it still has state; for Worktrunk any name does. */
export async function stateBranch(session: Session, written: string = "@"): Promise<string> {
  const head = written === "@" ? await branchOfBareHead(session) : undefined;
  if (head) return head;
  const named = await findNamed(session, written);
  if (named?.branch !== undefined) return named.branch;
  if (named) throw new WtError("That worktree is not on a branch", "Name one with --branch.");
  if ((await storedKeys(session.repo)).some(({ branch }) => branch === written)) return written;
  if (session.config.follows("state")) return expandShortcut(session, written);
  throw await unknownName(session, written);
}

/** A variable's name as git stores it, which is in lower case. */
export function variableName({ config }: Session, written: string): string {
  if (/^[a-z][a-z0-9-]*$/i.test(written)) return written.toLowerCase();
  throw new WtError(
    `Git cannot store a variable named ${JSON.stringify(written)}`,
    "Start with a letter, and use only letters, digits and `-`: no dots or underscores.",
    config.follows("state") && written !== "" ? 1 : 2,
  );
}
