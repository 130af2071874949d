import type { Session } from "../../../config/session.ts";
import { keepBlobs } from "../../../git/drafts.ts";
import type { Git } from "../../../git/git.ts";
import { indexedAs, versionOf } from "../../../git/index_entries.ts";
import { HEADS } from "../../../git/refs.ts";
import { ScratchStore } from "../../../git/scratch.ts";
import type { Version } from "../../../git/versions.ts";
import { nameOf, type Worktree } from "../../../git/worktrees.ts";
import type { Journal } from "../../../safety/journal.ts";
import { journaled, rollBackFrom } from "../../../safety/operation.ts";
import { recordAddition } from "../../../safety/steps/addition.ts";
import { edit } from "../../../safety/steps/edit.ts";
import { asFile, type PathEdit } from "../../../safety/steps/edit_request.ts";
import { expectSettings } from "../../../safety/steps/settings.ts";
import { moveTree } from "../../../system/copy.ts";
import { withTemporaryFolder } from "../../../system/files.ts";
import { plural, someOf } from "../../../system/text.ts";
import type { Creation, Destination } from "../../../worktrees/destination.ts";
import { requireWorktree } from "../../../worktrees/names.ts";
import { type Carry, planCarry } from "./plan.ts";
import type { Work } from "./transplant.ts";

/** How the switch gets to the destination. */
export interface Arrival {
  path: string;
  /** Makes the worktree, if there is none. `branchIsMade` says that the branch has been seen to. */
  arrive(branchIsMade: boolean): Promise<void>;
}

function onDisk({ file, merged }: Work): Version {
  if (merged) return { mode: merged.permissions & 0o100 ? "100755" : "100644", sha: merged.sha };
  return file && { mode: file.mode, sha: file.sha };
}

async function writeMerged(git: Git, placed: readonly Work[], folder: string): Promise<void> {
  for (const { path, merged } of placed) {
    if (!merged) continue;
    const { bytes } = await git.run(["cat-file", "--filters", `--path=${path}`, merged.sha]);
    Deno.writeFileSync(`${folder}/next`, bytes, { mode: merged.permissions });
    moveTree(`${folder}/next`, `${folder}/files/${path}`);
  }
}

/** Copies the work and clears it from the source in one step. Returns the paths that someone has changed, which stay. */
function moveWork(journal: Journal, carry: Carry, destination: Worktree, scratch: ScratchStore): Promise<string[]> {
  const { repo } = journal.session;
  const { source, taken, placed, trees: [from, to] } = carry;
  return withTemporaryFolder(async (folder) => {
    await writeMerged(repo.git.at(destination.path).withEnv(scratch.env()), placed, folder);
    await keepBlobs(repo.git, scratch, placed.flatMap(({ merged, index }) => merged && versionOf(index)?.sha || []));
    const arriving = placed.map((work): PathEdit => ({
      path: work.path,
      index: { from: indexedAs(to.get(work.path)), to: work.index },
      file: {
        from: asFile(to.get(work.path)),
        to: onDisk(work),
        copyFrom: work.merged ? `${folder}/files` : source.path,
      },
    }));
    const leaving = taken.map((work): PathEdit => ({
      path: work.path,
      index: { from: work.index, to: indexedAs(from.get(work.path)) },
      file: { from: onDisk(work), to: asFile(from.get(work.path)) },
    }));
    const worktrees = [{ worktree: destination, paths: arriving }, {
      worktree: source,
      paths: leaving,
      yields: true as const,
    }];
    const cleared = new Set(
      (await edit(journal, { reason: "wt: carry", worktrees }))[1]?.paths.map(({ path }) => path),
    );
    return taken.map(({ path }) => path).filter((path) => !cleared.has(path));
  });
}

async function create(
  journal: Journal,
  { branch, startAt }: Creation,
  head: string | undefined,
  arrival: Arrival,
): Promise<void> {
  const { repo, current } = journal.session;
  try {
    if (startAt) await expectSettings(journal, branch);
    if (startAt) await edit(journal, { reason: "branch: Created by wt", refs: [{ ref: HEADS + branch, to: startAt }] });
    await recordAddition(
      journal,
      { path: arrival.path, branch, head, refuge: current?.path },
      () => arrival.arrive(true),
    );
  } catch (error) {
    if (!repo.worktreeOf(branch)) await rollBackFrom(journal, 1);
    throw error;
  }
}

/** Goes to the destination with the uncommitted work, if that fits there. Returns the paths that moved. */
export async function arriveWithWork(session: Session, destination: Destination, arrival: Arrival): Promise<string[]> {
  const { repo, host } = session;
  using scratch = new ScratchStore(repo);
  const [existing, creation] = "existing" in destination ? [destination.existing] : [undefined, destination.create];
  const head = existing ? existing.head : creation.startAt ?? (await repo.refs()).branch(creation.branch)?.sha;
  const { source, taken, staying } = await planCarry(session, scratch, head, existing);
  if (staying.length > 0) {
    host.report({ kind: "warning", message: `Repositories of their own stay where they are: ${someOf(staying)}` });
  }
  if (taken.length === 0) {
    await arrival.arrive(false);
    host.report({ kind: "info", message: "There is no uncommitted work to carry" });
    return [];
  }
  const route = `from ${nameOf(source)} to ${existing ? nameOf(existing) : creation.branch}`;
  return await journaled(session, `carry ${plural(taken.length, "file")} ${route}`, async (journal) => {
    await (creation ? create(journal, creation, head, arrival) : arrival.arrive(false));
    await repo.refresh();
    const there = repo.worktreeAt(arrival.path) ?? await requireWorktree(session, arrival.path);
    // Making a worktree takes time, in which the work goes on.
    const carry = await planCarry({ ...session, current: repo.worktreeAt(source.path) }, scratch, there.head, there);
    const edited = await moveWork(journal, carry, there, scratch);
    host.report({ kind: "success", message: `Carried ${plural(carry.taken.length, "file")} ${route}` });
    if (edited.length > 0) {
      host.report({
        kind: "warning",
        message: `These changed meanwhile, and their newer version stays in ${nameOf(source)}: ${someOf(edited)}`,
        hint: "Get it with `wt take --force`.",
      });
    }
    return carry.taken.map(({ path }) => path);
  });
}
