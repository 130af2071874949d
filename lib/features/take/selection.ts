// Turns the user's paths into the files that they stand for.
import type { Session } from "../../config/session.ts";
import { filesMatching } from "../../git/drafts.ts";
import type { Git } from "../../git/git.ts";
import { UsageError } from "../../system/errors.ts";
import { realPath } from "../../system/files.ts";
import { ancestors, basename, dirname, join, relative, resolve } from "../../system/path.ts";
import type { Subject } from "../../worktrees/subjects.ts";
import type { Destination } from "./sides.ts";

export interface Selection {
  includes(path: string): boolean;
  /** What was spelled out in full, as opposed to reached through a folder or a pattern. */
  named: Set<string>;
  /** The words that select none of the candidates, each with the path that it spells. */
  unmatched: { word: string; path?: string }[];
}

/** A word's pathspec magic, in its long form, and what follows that. */
function splitMagic(word: string): { magic: string[]; rest: string } {
  const [all = "", long, short = ""] = /^:(?:\(([^)]*)\)|([/!^]*):?)/.exec(word) ?? [];
  const magic = long?.split(",") ?? [...short].map((sign) => sign === "/" ? "top" : "exclude");
  return { magic, rest: word.slice(all.length) };
}

/** The path from the root that a word spells. One that leads into the source, as completion gives it, counts too. */
function spelledPath({ repo }: Session, roots: (string | undefined)[], word: string): string | undefined {
  const { magic, rest } = splitMagic(word);
  if (magic.some((kind) => kind !== "top" && kind !== "literal")) return undefined;
  if (magic.includes("top")) return join(".", rest).replace(/^\.$/, "");
  const written = resolve(repo.cwd, rest);
  for (const path of [written, join(realPath(dirname(written)), basename(written)), realPath(written)]) {
    const root = repo.worktreeAround(path)?.path;
    if (root !== undefined && roots.includes(root)) return relative(root, path);
  }
  throw new UsageError(`${word} is outside this worktree`, "Paths are relative to the current directory.");
}

/** Selects among `candidates`, which are all in one of the `trees`. No words select everything. */
export async function select(
  session: Session,
  [source, here]: [Subject, Destination],
  words: readonly string[],
  { trees, candidates }: { trees: string[]; candidates: Set<string> },
): Promise<Selection> {
  const selection: Selection = { includes: () => true, named: new Set(), unmatched: [] };
  if (words.length === 0) return selection;
  const git: Git = session.repo.git.at(session.repo.cwd).withEnv(here.scratch.env());
  const matching = async (pathspecs: string[]): Promise<string[]> =>
    (await Promise.all(trees.map((tree) => filesMatching(git, tree, pathspecs)))).flat();
  const folders = new Set(["", ...[...candidates].flatMap((path) => [...ancestors(path)])]);
  const pathspecs: string[] = [];
  for (const word of words) {
    const path = spelledPath(session, [here.worktree.path, source.worktree?.path], word);
    const { magic } = splitMagic(word);
    // A name such as `[id].tsx` is no pattern if there is such a file.
    const exact = path !== undefined && (candidates.has(path) || folders.has(path));
    const literal = exact || magic.includes("literal") ? ",literal" : "";
    const pathspec = path === undefined ? word : `:(top${literal})${path}`;
    pathspecs.push(pathspec);
    if (exact) selection.named.add(path);
    if (exact || magic.includes("exclude")) continue;
    if (!(await matching([pathspec])).some((file) => candidates.has(file))) selection.unmatched.push({ word, path });
  }
  const selected = new Set(selection.unmatched.length > 0 ? [] : await matching(pathspecs));
  return { ...selection, includes: (path) => selected.has(path) };
}
