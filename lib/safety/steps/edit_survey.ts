// Looks at what lies where an edit is about to write, on the disk itself and in the index. Changes nothing.
import { collidingPaths } from "../../git/checkout.ts";
import { type FileVersion, hashFiles, readFileVersions, underOneName } from "../../git/file_versions.ts";
import type { Git } from "../../git/git.ts";
import { holdsTheSame, type Indexed, readIndex, versionOf } from "../../git/index_entries.ts";
import type { Repo } from "../../git/repository.ts";
import { isFile, type Version } from "../../git/versions.ts";
import { nameOf } from "../../git/worktrees.ts";
import { AS_SPELLED, type Folding, foldingIn } from "../../system/spelling.ts";
import { someOf } from "../../system/text.ts";
import { filesInTheWayOf } from "../file_swap.ts";
import { Obstacle } from "../journal.ts";
import type { PathEdit, WorktreeRequest } from "./edit_request.ts";

export interface Survey {
  /** The request's edits, without those that yield. */
  paths: PathEdit[];
  index: Map<string, Indexed>;
  files: Map<string, FileVersion>;
}

/** Names the paths at which an edit would overwrite what it does not know. */
export class WorkInTheWay extends Obstacle {
  constructor({ host }: Repo, { worktree, rebaseState }: WorktreeRequest, readonly paths: string[]) {
    const otherwise = rebaseState && worktree.detached
      ? " `wt merge --abort` gives up a stopped merge, and keeps a copy."
      : "";
    super(
      `Uncommitted or newer work in the worktree of ${nameOf(worktree)} is in the way: ${someOf(paths)}`,
      `Commit it or move it away in ${host.showPath(worktree.path)}, then try again.${otherwise}`,
    );
  }
}

function isAccountedFor({ config }: Repo, { file, index }: PathEdit, found: NonNullable<Version>): boolean {
  const trustsModes = config.get("core.filemode") === undefined || config.isTrue("core.filemode");
  return [file?.from, file?.to, versionOf(index?.from), versionOf(index?.to)].some((known) =>
    known?.sha === found.sha && (known.mode === found.mode || !trustsModes || !isFile(known) || !isFile(found))
  );
}

/** Only the files whose bytes tell nothing are put through git's filters, or left to its word. They are kept either way. */
async function strangeFiles(repo: Repo, git: Git, { paths, index, files }: Survey): Promise<string[]> {
  const found = (path: string): FileVersion => files.get(path) as FileVersion;
  const unlike = paths.filter((edit) =>
    edit.file && files.has(edit.path) && !isAccountedFor(repo, edit, found(edit.path))
  );
  const readable = unlike.filter(({ path }) => found(path).info.isFile && found(path).sha.length === repo.hashLength);
  const hashes = await hashFiles(git, readable.map(({ path }) => path), "cleaned");
  const cleaned = new Set(
    readable.filter((edit, position) =>
      isAccountedFor(repo, edit, { ...found(edit.path), sha: hashes[position] ?? "" })
    ),
  );
  const rest = unlike.filter((edit) => !cleaned.has(edit)).map(({ path }) => path);
  const isWatched = (path: string): boolean => {
    const indexed = index.get(path);
    return versionOf(indexed) !== undefined && !indexed?.skipWorktree && !indexed?.assumeUnchanged;
  };
  if (!rest.some(isWatched)) return rest;
  // A filter that encrypts never gives the same bytes twice.
  const config = { "core.fsmonitor": "false" };
  const changed = new Set(await git.fields(["diff-files", "--name-only", "--ignore-submodules", "-z"], { config }));
  return rest.filter((path) => !isWatched(path) || changed.has(path));
}

function obstacles(root: string, fold: Folding, { paths, index, files }: Survey): string[] {
  const edited = new Set(paths.filter((edit) => edit.index).map(({ path }) => path));
  const leaving = new Set(paths.filter(({ path, file }) => file && files.has(path)).map(({ path }) => path));
  const entering = paths.filter(({ path, index: edit }) => edit?.to && !index.has(path)).map(({ path }) => path);
  return [
    ...filesInTheWayOf(root, paths.filter(({ file }) => file?.to).map(({ path }) => path), leaving),
    // A file that enters the index evicts a folder of its name, and the reverse.
    ...entering.length > 0 ? collidingPaths([...index.keys()].filter((path) => !edited.has(path)), entering, fold) : [],
  ];
}

/** A commit from another system can have two files that would be one here. */
function assertDistinct({ worktree, paths }: WorktreeRequest, fold: Folding): void {
  if (fold === AS_SPELLED) return;
  const arriving = paths.filter(({ file }) => file?.to).map(({ path }) => path);
  const twins = [...Map.groupBy(arriving, fold).values()].find((group) => group.length > 1);
  if (!twins) return;
  throw new Obstacle(
    `The worktree of ${nameOf(worktree)} cannot hold both ${
      twins.join(" and ")
    }: this file system takes them for one file`,
    "Drop one of them with `git rm --cached` and commit that, then try again.",
  );
}

/** `git` sees the worktree's index, or a copy. Throws `WorkInTheWay`. */
export async function survey(repo: Repo, git: Git, request: WorktreeRequest): Promise<Survey> {
  const { worktree: { path: root }, paths, yields } = request;
  const indexed = paths.filter(({ index }) => index).map(({ path }) => path);
  const fold = foldingIn(root);
  assertDistinct(request, fold);
  const [near, seen] = await Promise.all([
    indexed.length > 0 ? readIndex(git, indexed) : new Map<string, Indexed>(),
    readFileVersions(git, root, paths.filter(({ file }) => file).map(({ path }) => path)),
  ]);
  // A file that the index seems to lack may be there in another spelling.
  const mayBeRespelt = fold !== AS_SPELLED && indexed.some((path) => seen.has(path) && !near.has(path));
  const index = mayBeRespelt ? await readIndex(git) : near;
  const expected = new Set(paths.filter(({ file }) => file?.from).map(({ path }) => path));
  const files = underOneName(root, seen, (path) => expected.has(path));
  const restaged = paths.filter(({ path, index: edit }) =>
    edit && !holdsTheSame(index.get(path), edit.from) && !holdsTheSame(index.get(path), edit.to)
  );
  const strange = [...restaged.map(({ path }) => path), ...await strangeFiles(repo, git, { paths, index, files })];
  if (!yields) {
    const inTheWay = new Set([...strange, ...obstacles(root, fold, { paths, index, files })]);
    if (inTheWay.size > 0) throw new WorkInTheWay(repo, request, [...inTheWay]);
    return { paths, index, files };
  }
  let [left, others] = [paths, strange];
  do {
    const dropped = new Set(collidingPaths(left.map(({ path }) => path), others, fold));
    left = left.filter(({ path }) => !dropped.has(path));
    others = obstacles(root, fold, { paths: left, index, files });
  } while (others.length > 0);
  return { paths: left, index, files };
}
