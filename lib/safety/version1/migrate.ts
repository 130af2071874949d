// Rewrites a record of version 1 as the steps that its operation would make today.
import { gitDirOf } from "../../git/discover.ts";
import { linksUnder, relink } from "../../git/move_worktree.ts";
import { objectSizes } from "../../git/objects.ts";
import { HEADS } from "../../git/refs.ts";
import type { Repo } from "../../git/repository.ts";
import { GITLINK_MODE } from "../../git/status.ts";
import { discardTree } from "../../system/copy.ts";
import { exists, makeFolder, removeTree } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import { HeldObjects } from "../held_objects.ts";
import { JOURNAL_VERSION, recordFolder, STEP_FILES, writeEntry, writeVerifiable } from "../record.ts";
import type { Addition } from "../steps/addition.ts";
import type { Edit, WorktreeEdit } from "../steps/edit_request.ts";
import { damaged } from "../steps/edit_reversal.ts";
import { partsOf } from "../steps/edit_staging.ts";
import type { Step } from "../steps/kinds.ts";
import type { Relocation } from "../steps/relocation.ts";
import type { Renaming } from "../steps/renaming.ts";
import type { Settings } from "../steps/settings.ts";
import { noteThinned } from "../thinning.ts";
import { dropHeldRefs } from "../upkeep.ts";
import { type Entry, keptFolder, type WorktreeRecord } from "./entry.ts";
import { asFarAsItCame } from "./interrupted.ts";
import { editsIn, keepStates } from "./paths.ts";
import { convertRemoval } from "./removed.ts";

/** Gives a step, having put what it keeps into its folder. */
type Conversion = (folder: string) => Promise<Step> | Step;

function objectsOf({ refs, worktrees, rename }: Entry): string[] {
  const blobs = worktrees.flatMap(({ before }) => before).flatMap(({ index, file }) => [
    ...index.filter(({ mode }) => mode !== GITLINK_MODE).map(({ sha }) => sha),
    ...file && "blob" in file ? [file.blob] : [],
  ]);
  const commits = [...refs.map(({ before }) => before), ...worktrees.map(({ head }) => head), rename?.tip];
  return [...new Set([...commits.filter((commit) => commit !== undefined), ...blobs])];
}

async function convertInPlace(repo: Repo, entry: Entry, records: WorktreeRecord[], folder: string): Promise<Edit> {
  const worktrees: WorktreeEdit[] = [];
  for (const [position, record] of records.entries()) {
    const moved = entry.refs.find(({ ref }) => ref === record.ref);
    const head = { from: record.head, to: moved ? moved.after : record.head };
    const { kept } = partsOf(folder, position);
    noteThinned(kept, { files: keepStates(kept, record.before), folders: [] });
    const paths = await editsIn(repo.git, record, head.to);
    worktrees.push({ path: record.path, branch: { from: record.branch, to: record.branch }, head, paths, source: "" });
  }
  const refs = entry.refs.filter(({ ref, before, after }) => ref.startsWith(HEADS) && before !== after);
  return { kind: "edit", refs: refs.map(({ ref, before, after }) => ({ ref, from: before, to: after })), worktrees };
}

function creations({ worktrees }: Entry): (Edit | Addition)[] {
  const refuge = worktrees.find(({ created }) => !created)?.path;
  return worktrees.filter(({ created }) => created).flatMap(({ path, branch, head, ref, created }) => [
    ...created === "branch" ? [{ kind: "edit" as const, refs: [{ ref, to: head }], worktrees: [] }] : [],
    { kind: "addition" as const, path, branch, head, refuge },
  ]);
}

/** Version 1 listed the keys of all the branches together. */
function settingsIn({ config, refs, rename }: Entry): Settings[] {
  const branches = [...refs.map(({ ref }) => ref.slice(HEADS.length)), rename?.to ?? ""].sort((a, b) =>
    b.length - a.length
  );
  const ownerOf = (key: string): string => branches.find((branch) => `${key}.`.includes(`.${branch}.`)) ?? "";
  return [...Map.groupBy(config, ([key]) => ownerOf(key))]
    .map(([branch, keys]) => ({
      kind: "settings",
      branch,
      changes: keys.map(([key, from]) => ({ key, from, to: [] })),
    }));
}

/** After a death, any part of a renaming may have been done. */
async function renamings(repo: Repo, { rename, state }: Entry): Promise<(Relocation | Renaming)[]> {
  if (!rename) return [];
  const { from, to, tip, folder } = rename;
  const stray = folder && !exists(folder.from) && exists(folder.to) ? repo.worktreeAt(folder.from) : undefined;
  if (folder && stray && gitDirOf(folder.to) === repo.gitDirFor(stray)) {
    await relink(repo.git, repo.gitDirFor(stray) ?? "", await linksUnder(repo.git, folder.to), folder.from, folder.to);
    await repo.refresh();
  }
  const renamed = state === "finished" || (await repo.refs()).branch(to);
  return [
    ...folder && repo.worktreeAt(folder.to) ? [{ kind: "relocation" as const, ...folder, gitDir: "", links: [] }] : [],
    ...renamed ? [{ kind: "renaming" as const, from, to, tip }] : [],
  ];
}

/** The record must be locked. Until its entry is rewritten, a death leaves it to be migrated again. */
export async function migrate(repo: Repo, recorded: Entry): Promise<void> {
  const { id, time, summary, state } = recorded;
  const record = recordFolder(repo, id);
  const objects = objectsOf(recorded);
  const missing = (await objectSizes(repo.git, objects)).indexOf(undefined);
  if (missing >= 0) throw damaged(`the object ${objects[missing]}`);
  await new HeldObjects(repo, record).keepBeyondTrunk([], objects);
  const entry = await asFarAsItCame(repo, recorded);
  const inPlace = entry.worktrees.filter(({ bin }) => bin === undefined);
  const conversions: Conversion[] = [
    ...entry.worktrees.filter(({ bin }) => bin !== undefined).map((each): Conversion => (folder) => {
      // A death may have come between the renames of the folder and of its registration.
      const stale = exists(each.path) ? undefined : repo.worktreeAt(each.path);
      if (stale && state !== "finished" && stale.locked === undefined) discardTree(repo.gitDirFor(stale) ?? "");
      return convertRemoval(repo, each, keptFolder(record, each.bin ?? ""), folder);
    }),
    ...creations(entry).map((step) => () => step),
    (folder) => convertInPlace(repo, entry, inPlace, folder),
    ...[...settingsIn(entry), ...await renamings(repo, entry)].map((step) => () => step),
  ];
  for (const [position, convert] of conversions.entries()) {
    const folder = join(record, String(position + 1));
    makeFolder(folder);
    writeVerifiable(join(folder, STEP_FILES.done), { home: repo.path, pid: Deno.pid, step: await convert(folder) });
  }
  Deno.chmodSync(record, 0o700);
  writeEntry(repo, { version: JOURNAL_VERSION, id, time, summary, state });
  removeTree(join(record, "running"));
  await dropHeldRefs(repo, [id]);
  await repo.refresh();
}
