// A branch's change, and how it differs from the one that was reviewed last.
import type { Session } from "../../config/session.ts";
import type { Git } from "../../git/git.ts";
import { readTree, type Tree } from "../../git/objects.ts";
import { type FilePatch, readPatches } from "../../git/patches.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { expectedFailure, WtError } from "../../system/errors.ts";
import { command } from "../../system/text.ts";
import { findChange } from "../step/diff/diff.ts";
import { listReviews, reviewsFolder } from "./archive.ts";
import { readLines, readOutlines } from "./blobs.ts";
import { changedFile, DIFF_LIMITS, explainConflict, hasContext } from "./diff_document.ts";
import { lastRoundOf, pathNow, placeEarlier } from "./earlier.ts";
import { readAttributes } from "./generated.ts";
import type { ChangedFile, Review } from "./model.ts";
import { findLanded, type Replay, replayChange, saveChange } from "./replay.ts";
import { readRound, type Round } from "./rounds.ts";
import type { Subject } from "./subject.ts";

interface Change {
  name: string;
  git: Git;
  scratch: ScratchStore;
  base: string;
  end: string;
}

interface Progress {
  patches: FilePatch[];
  replay: Replay;
  /** The changed files, as they were reviewed. */
  reviewed: Tree;
}

/** A branch's reviews follow it to a new name, and do not pass to a later branch of the same name. */
async function lastReviewOf(git: Git, folder: string, name: string, branch?: string): Promise<Review | undefined> {
  const reviews = [...listReviews(folder)].filter(({ kind }) => kind === "diff");
  const reflog = [
    "log",
    "--walk-reflogs",
    "--no-show-signature",
    "--date=unix",
    "--format=%gd %gs",
    `refs/heads/${branch}`,
    "--",
  ];
  const log = branch && reviews.length > 0 ? (await git.attempt(reflog)).stdout : "";
  const born = Number(/@\{(\d+)\} branch: Created .*\n$/.exec(log)?.[1] ?? 0) * 1000;
  const renames = [...log.matchAll(/@\{(\d+)\} Branch: renamed refs\/heads\/(\S+) to /g)];
  return reviews.find((review) => {
    const time = Date.parse(review.time);
    const hadName = renames.some(([, until, former]) => former === review.name && time < (Number(until) + 1) * 1000);
    return time >= born && (review.name === name || hadName);
  });
}

async function progressSince(
  session: Session,
  change: Change,
  whole: FilePatch[],
  round?: Round,
): Promise<Progress | undefined> {
  const { git, scratch, base, end } = change;
  const { folder, before, after } = round ?? {};
  if (!folder || !before || !after) return undefined;
  try {
    scratch.borrow(folder);
    const [replay, reviewed] = await Promise.all([
      replayChange(git, scratch, { before, after }, base),
      readTree(git, after),
    ]);
    const [found, landed] = await Promise.all([
      readPatches(git, replay.tree, end, DIFF_LIMITS),
      findLanded(git, replay, reviewed, base),
    ]);
    const patches = found?.flatMap((patch) =>
      landed.has(patch.oldPath) ? whole.filter(({ oldPath }) => oldPath === patch.oldPath) : patch
    );
    const conflicts = replay.conflicts.filter((path) => !landed.has(path));
    return patches && { patches, replay: { ...replay, conflicts }, reviewed };
  } catch (error) {
    const message = `Could not compare with the last review: ${expectedFailure(error).message}`;
    session.host.report({ kind: "warning", message, hint: "The page shows the whole change." });
    return undefined;
  }
}

async function wholePatches({ name, git, base, end }: Change): Promise<FilePatch[]> {
  const patches = await readPatches(git, base, end, DIFF_LIMITS);
  if (patches?.length) return patches;
  if (patches) throw new WtError(`${name} has no changes to review`, "Name another branch, or a plan's file.");
  const { lines, bytes } = DIFF_LIMITS;
  throw new WtError(
    `The change of ${name} is too large to review: the limits are ${lines} lines and ${bytes / 1e6} MB`,
    `Find what is large with ${command`wt step diff --branch ${name} -- --stat`}. Ignore it, or mark it \`-diff\` in .gitattributes.`,
  );
}

function versionOf(patch?: FilePatch): string {
  return [patch?.oldMode, patch?.oldSha, patch?.mode, patch?.sha].join(" ");
}

export async function branchSubject(session: Session, written: string, target?: string): Promise<Subject> {
  const { repo } = session;
  const { worktree, branch, base, tip } = await findChange(session, { branch: written, target });
  const name = branch ?? worktree?.path ?? written;
  const folder = reviewsFolder(repo, repo.env);
  using held = new DisposableStack();
  const scratch = held.use(new ScratchStore(repo));
  const [end, review] = await Promise.all([
    worktree ? snapshotTree(repo, worktree, scratch) : tip ?? base,
    lastReviewOf(repo.git, folder, name, branch),
  ]);
  // The worktree has the attributes, but may be removed while the page is open.
  const lasting = repo.git.withEnv(scratch.env());
  const git = worktree ? repo.git.at(worktree.path).withEnv(scratch.env()) : lasting;
  const change = { name, git, scratch, base, end };
  const round = review && readRound(folder, review.id);
  const patches = await wholePatches(change);
  const progress = await progressSince(session, change, patches, round);

  const all = [...progress?.patches ?? [], ...patches];
  const byPath = new Map(all.map((patch) => [patch.path, patch]));
  const [attributes, outlines] = await Promise.all([
    readAttributes(git, [...byPath.keys()], worktree ? undefined : end),
    readOutlines(git, [...new Set(all.filter(hasContext).map(({ sha }) => sha))], DIFF_LIMITS.bytes),
  ]);
  const show = (patch: FilePatch): ChangedFile =>
    changedFile(patch, attributes.get(patch.path), outlines.get(patch.sha));
  const files = patches.map(show);
  const isPart = progress?.patches.length && progress.patches.map(versionOf).join() !== patches.map(versionOf).join();
  const newer = isPart ? progress.patches.map((patch) => explainConflict(show(patch), progress.replay)) : [];
  const shown = [...newer, ...files];

  const texts = new Map<string, Promise<string[]>>();
  function linesOfBlob(sha: string): Promise<string[]> {
    const lines = texts.get(sha) ?? readLines(lasting, sha);
    texts.set(sha, lines);
    return lines;
  }
  function linesOf(path: string): Promise<string[] | undefined> {
    const sha = shown.some((file) => file.path === path && file.length !== undefined) && byPath.get(path)?.sha;
    if (sha) return linesOfBlob(sha);
    // The rows of a new file are all of it.
    const rows = shown.find((file) => file.path === path)?.rows.filter((row) => row.new);
    return Promise.resolve(rows?.map(({ text }) => text));
  }

  const comments = [];
  for (const comment of review?.comments ?? []) {
    const path = pathNow(comment.file, shown);
    const then = progress?.reviewed.get(comment.file);
    const hasLines = then?.mode.startsWith("100") && comment.line !== null && comment.side === "new";
    comments.push(placeEarlier(comment, {
      path,
      before: then && hasLines ? await linesOfBlob(then.sha) : undefined,
      after: path === undefined ? undefined : await linesOf(path),
      changed: progress?.patches.some((patch) => patch.path === path),
      rows: files.find((file) => file.path === path)?.rows,
    }));
  }

  const kept = held.move();
  return {
    key: name,
    whole: { kind: "diff", name, files },
    since: isPart ? { kind: "diff", name, files: newer } : undefined,
    last: review && lastRoundOf(review, comments, progress?.patches),
    round,
    owner: worktree?.path ?? name,
    linesOf,
    versionOf: (path) => versionOf(byPath.get(path)),
    async preserve(store): ReturnType<Subject["preserve"]> {
      const saved = await saveChange(lasting, patches, store);
      scratch.borrow(store);
      return saved;
    },
    [Symbol.dispose]: () => kept.dispose(),
  };
}
