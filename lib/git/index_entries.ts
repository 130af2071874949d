// What an index holds for a path, read and written exactly.
import { copyFile } from "../system/copy.ts";
import { symlink } from "../system/disk.ts";
import { exists, makeFolder, withTemporaryFolder } from "../system/files.ts";
import { dirname, join } from "../system/path.ts";
import { asPathspecs, type Git } from "./git.ts";
import { nulTerminated, WHOLE_INDEX } from "./index_file.ts";
import type { IndexEntry } from "./status.ts";
import type { Version } from "./versions.ts";

export interface Indexed {
  /** One, or the sides of a conflict. */
  entries: IndexEntry[];
  /** By `git add -N`. */
  intended?: true;
  skipWorktree?: true;
  assumeUnchanged?: true;
}

export type IndexEdits = Map<string, Indexed | undefined>;

/** By the length of a hash: SHA-1 and SHA-256. */
const EMPTY: Record<number, { blob: string; tree: string }> = {
  40: { blob: "e69de29bb2d1d6434b8b29ae775ad8c2e48c5391", tree: "4b825dc642cb6eb9a060e54bf8d69288fbee4904" },
  64: {
    blob: "473a0f4c3be8a93681a267e3b1e9a7dcda1185436fe141f7749120a303721813",
    tree: "6ef19b41225c5369f1c104d45d8d85efa9b057b53b14b4b9b939dd74decc5321",
  },
};

export const EXACT_INDEX: Record<string, string> = {
  ...WHOLE_INDEX,
  // Left to itself, git clears the flag of a file found outside a sparse checkout.
  "sparse.expectFilesOutsideOfPatterns": "true",
  "core.ignoreStat": "false",
};

export function indexedAs(version: Version): Indexed | undefined {
  return version && { entries: [{ mode: version.mode, sha: version.sha, stage: 0 }] };
}

/** What would be committed. */
export function versionOf(indexed: Indexed | undefined): Version {
  const [entry] = indexed?.intended ? [] : indexed?.entries ?? [];
  return entry?.stage === 0 ? { mode: entry.mode, sha: entry.sha } : undefined;
}

/** Whether git has been told to overlook the file makes no difference here. */
export function holdsTheSame(a: Indexed | undefined, b: Indexed | undefined): boolean {
  const spelled = (indexed?: Indexed): string =>
    `${indexed?.intended} ${indexed?.entries.map(({ mode, sha, stage }) => mode + sha + stage)}`;
  return spelled(a) === spelled(b);
}

/** `ls-files` shows a file that is intended like one that is empty. */
async function markIntended(git: Git, index: Map<string, Indexed>, paths: Iterable<string>): Promise<void> {
  const shaOf = (path: string): string => index.get(path)?.entries[0]?.sha ?? "";
  const empty = [...paths].filter((path) => shaOf(path) === EMPTY[shaOf(path).length]?.blob);
  if (empty[0] === undefined) return;
  const nothing = EMPTY[shaOf(empty[0]).length]?.tree ?? "";
  const args = ["diff-index", "--cached", "--ita-invisible-in-index", "--name-only", "-z", nothing];
  const added = new Set(await git.fields(args, { config: EXACT_INDEX }));
  for (const path of empty) if (!added.has(path)) Object.assign(index.get(path) ?? {}, { intended: true });
}

/** The whole index or, at least, the entries at, above and below the paths in `near`. */
export async function readIndex(git: Git, near?: readonly string[]): Promise<Map<string, Indexed>> {
  const tops = [...new Set(near?.map((path) => path.replace(/\/.*/s, "")))];
  const args = ["--literal-pathspecs", "ls-files", "-v", "--stage", "-z", "--", ...asPathspecs(tops)];
  const index = new Map<string, Indexed>();
  for (const record of await git.fields(args, { config: EXACT_INDEX })) {
    const tab = record.indexOf("\t");
    const [tag = "", mode = "", sha = "", stage] = record.slice(0, tab).split(" ");
    const indexed = index.get(record.slice(tab + 1)) ?? { entries: [] };
    indexed.entries.push({ mode, sha, stage: Number(stage) });
    if ("Ss".includes(tag)) indexed.skipWorktree = true;
    if ("hs".includes(tag)) indexed.assumeUnchanged = true;
    index.set(record.slice(tab + 1), indexed);
  }
  await markIntended(git, index, near ?? index.keys());
  return index;
}

/** Git wants to see the files, so it is shown stand-ins. */
function intendToAdd(git: Git, intended: [string, Indexed | undefined][]): Promise<void> {
  return withTemporaryFolder(async (folder) => {
    Deno.writeTextFileSync(join(folder, "100644"), "", { mode: 0o644 });
    Deno.writeTextFileSync(join(folder, "100755"), "", { mode: 0o755 });
    if (intended.some(([, indexed]) => indexed?.entries[0]?.mode === "120000")) {
      symlink("100644", join(folder, "120000"));
    }
    for (const [path, indexed] of intended) {
      const standIn = join(folder, indexed?.entries[0]?.mode ?? "");
      makeFolder(dirname(`${folder}/tree/${path}`));
      copyFile(exists(standIn) ? standIn : join(folder, "100644"), `${folder}/tree/${path}`);
    }
    await git.run(
      ["--literal-pathspecs", "add", "-N", "--force", "--sparse", "--pathspec-from-file=-", "--pathspec-file-nul"],
      {
        env: { GIT_WORK_TREE: `${folder}/tree` },
        input: nulTerminated(intended.map(([path]) => path)),
        config: EXACT_INDEX,
      },
    );
  });
}

/** Touches no file. `hashLength` is that of the repository's hashes. */
export async function writeIndex(git: Git, edits: IndexEdits, hashLength: number): Promise<void> {
  const all = [...edits];
  const update = async (flag: string, lines: string[]): Promise<void> => {
    const args = ["update-index", "-z", flag, ...flag === "--index-info" ? [] : ["--stdin"]];
    if (lines.length > 0) await git.run(args, { input: nulTerminated(lines), config: EXACT_INDEX });
  };
  await update("--index-info", [
    ...all.map(([path]) => `0 ${"0".repeat(hashLength)}\t${path}`),
    ...all.flatMap(([path, indexed]) =>
      indexed?.intended ? [] : indexed?.entries.map(({ mode, sha, stage }) => `${mode} ${sha} ${stage}\t${path}`) ?? []
    ),
  ]);
  const intended = all.filter(([, indexed]) => indexed?.intended);
  if (intended.length > 0) await intendToAdd(git, intended);
  const flagged = (flag: "skipWorktree" | "assumeUnchanged"): string[] =>
    all.filter(([, indexed]) => indexed?.[flag] && indexed.entries[0]?.stage === 0).map(([path]) => path);
  await update("--skip-worktree", flagged("skipWorktree"));
  await update("--assume-unchanged", flagged("assumeUnchanged"));
}

/** Those of some new entries that a sparse checkout leaves out. */
export async function outsideSparseCheckout(git: Git, gitDir: string, entries: IndexEdits): Promise<Set<string>> {
  const isSparse = entries.size > 0 && exists(join(gitDir, "info/sparse-checkout")) &&
    await git.ask(["config", "--type=bool", "core.sparseCheckout"]) === "true";
  if (!isSparse) return new Set();
  return withTemporaryFolder(async (folder) => {
    makeFolder(join(folder, "tree"));
    const trial = git.withEnv({ GIT_INDEX_FILE: join(folder, "index"), GIT_WORK_TREE: join(folder, "tree") });
    await writeIndex(trial, entries, [...entries.values()][0]?.entries[0]?.sha.length ?? 0);
    await trial.run(["sparse-checkout", "reapply"], { config: { ...EXACT_INDEX, "index.sparse": "false" } });
    return new Set([...await readIndex(trial)].filter(([, { skipWorktree }]) => skipWorktree).map(([path]) => path));
  });
}

/** Notes the times of files that were written anew, which plumbing would take for edited. Default: of all. */
export async function refreshIndex(git: Git, paths?: readonly string[]): Promise<void> {
  if (paths?.length === 0) return;
  const named = asPathspecs(paths);
  const args = named.length > 0
    ? ["add", "--refresh", "--", ...named]
    : ["update-index", "-q", "--unmerged", "--refresh"];
  // If another git has the lock, that one or the next does it.
  await git.attempt(["--literal-pathspecs", ...args], { once: true });
}

export async function unmergedPaths(git: Git): Promise<string[]> {
  return [
    ...new Set((await git.fields(["ls-files", "--unmerged", "-z"])).map((line) => line.slice(line.indexOf("\t") + 1))),
  ];
}
