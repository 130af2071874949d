import type { Git } from "./git.ts";

export interface Ref {
  /** The full name. */
  name: string;
  sha: string;
  /** The full name of the configured upstream, which may be gone. */
  upstream?: string;
  /** What a symbolic ref points at. */
  target?: string;
}

export const HEADS = "refs/heads/";
export const REMOTES = "refs/remotes/";

/** A branch or remote branch as users write it. For display only: git is always given full names or hashes. */
export function shortName(ref: string): string {
  return ref.replace(/^refs\/(heads|remotes)\//, "");
}

/** The branches and remote branches at one moment. */
export class Refs {
  private constructor(private readonly byName: Map<string, Ref>) {}

  static async read(git: Git): Promise<Refs> {
    const format = "--format=%(refname) %(objectname) %(upstream) %(symref)";
    const lines = await git.lines(["for-each-ref", format, HEADS, REMOTES, "refs/replace/"]);
    return new Refs(
      new Map(lines.map((line): [string, Ref] => {
        const [name = "", sha = "", upstream, target] = line.split(" ");
        return [name, { name, sha, upstream: upstream || undefined, target: target || undefined }];
      })),
    );
  }

  get(name: string): Ref | undefined {
    return this.byName.get(name);
  }

  branch(name: string | undefined): Ref | undefined {
    return name === undefined ? undefined : this.byName.get(HEADS + name);
  }

  /** A branch's upstream; one that is gone counts as none. */
  upstreamOf(branch: string | undefined): Ref | undefined {
    return this.byName.get(this.branch(branch)?.upstream ?? "");
  }

  under(prefix: string): Ref[] {
    return [...this.byName.values()].filter((ref) => ref.name.startsWith(prefix) && !ref.target);
  }

  branchNames(): string[] {
    return this.under(HEADS).map((ref) => shortName(ref.name));
  }
}

/** A change to one ref. An absent `from` means that it must not exist yet; an absent `to` deletes it. */
export interface RefMove {
  ref: string;
  from?: string;
  to?: string;
}

export interface RefOptions {
  /** Refs such as `ORIG_HEAD`, which are set along with the others whatever they held. */
  marks?: Record<string, string>;
  /** Runs while the refs are locked at their old values. If it throws, or wt dies in it, they keep them. */
  whileLocked?(): void;
}

export const BACKUPS = "refs/wt-backup/";

/** The one way to move refs: all of them or none, and only if each still has the value that was judged. */
export async function moveRefs(
  git: Git,
  moves: readonly RefMove[],
  reason: string,
  { marks = {}, whileLocked }: RefOptions = {},
): Promise<void> {
  const commands = [
    ...moves.map(({ ref, from, to }) => {
      if (to === undefined) return from === undefined ? `verify ${ref}` : `delete ${ref} ${from}`;
      return from === undefined ? `create ${ref} ${to}` : `update ${ref} ${to} ${from}`;
    }),
    ...Object.entries(marks).map(([ref, to]) => `update ${ref} ${to}`),
  ].map((line) => `option no-deref\n${line}\n`).join("");
  // Earlier backups stay in the reflog, which git keeps only for branches unless it is asked.
  const logs = moves.some(({ ref }) => ref.startsWith(BACKUPS)) ? ["--create-reflog"] : [];
  let replied = false;
  const reply = (): string => {
    // A call that met another git's lock is repeated.
    if (!replied) whileLocked?.();
    replied = true;
    return "commit\n";
  };
  await git.uninterruptible().run(
    ["update-ref", ...logs, "-m", reason, "--stdin"],
    whileLocked
      ? { input: `start\n${commands}prepare\n`, dialogue: { cue: "prepare: ok\n", reply } }
      : { input: commands },
  );
}

/** The commit that a revision names, if any. */
export function commitOf(git: Git, revision: string): Promise<string | undefined> {
  return git.ask(["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]);
}

export async function isAncestor(git: Git, ancestor: string, descendant: string): Promise<boolean> {
  return ancestor === descendant || await git.ask(["merge-base", "--is-ancestor", ancestor, descendant]) !== undefined;
}

export function mergeBase(git: Git, a: string, b: string): Promise<string | undefined> {
  return a === b ? Promise.resolve(a) : git.ask(["merge-base", a, b]);
}

/** Git's rules for branch names, checked without starting git. `@` is refused too, since it means HEAD. */
export function isValidBranchName(name: string): boolean {
  return !/^(HEAD|@|)$|^[-/]|[\x00-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[/.]$/.test(name);
}

export function abbreviate(sha: string): string {
  return sha.slice(0, 7);
}
