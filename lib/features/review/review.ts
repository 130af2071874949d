import { expandHome } from "../../config/paths.ts";
import type { Session } from "../../config/session.ts";
import { readPatches } from "../../git/patches.ts";
import { ScratchStore } from "../../git/scratch.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { openBrowser } from "../../system/browser.ts";
import { decodeText } from "../../system/encoding.ts";
import { WtError } from "../../system/errors.ts";
import { lstat, realPath } from "../../system/files.ts";
import { contains, relative, resolve } from "../../system/path.ts";
import { command, plural } from "../../system/text.ts";
import { completeRevision, findNamed, resolveRevision } from "../../worktrees/names.ts";
import { findChange } from "../step/diff/diff.ts";
import { DraftStore } from "./draft.ts";
import type { Review, ReviewDocument } from "./model.ts";
import { serveReview } from "./server.ts";

export interface Subject {
  document: ReviewDocument;
  /** What its draft is kept under. */
  key: string;
}

async function branchSubject(session: Session, written: string, target: string | undefined): Promise<Subject> {
  const { repo } = session;
  const [{ worktree, branch, base, tip }, { DIFF_LIMITS, diffDocument }] = await Promise.all([
    findChange(session, { branch: written, target }),
    import("./diff_document.ts"),
  ]);
  const name = branch ?? worktree?.path ?? written;
  using scratch = new ScratchStore(repo);
  const end = worktree ? await snapshotTree(repo, worktree, scratch) : tip ?? base;
  const git = (worktree ? repo.git.at(worktree.path) : repo.git).withEnv(scratch.env());
  const files = await readPatches(git, base, end, DIFF_LIMITS);
  if (!files) {
    throw new WtError(
      `The change of ${name} is too large to review: the limits are ${DIFF_LIMITS.lines} lines and ${
        DIFF_LIMITS.bytes / 1e6
      } MB`,
      `Find what is large with ${command`wt step diff --branch ${name} -- --stat`}. Ignore it, or mark it \`-diff\` in .gitattributes.`,
    );
  }
  if (files.length === 0) {
    throw new WtError(`${name} has no changes to review`, "Name another branch, or a plan's file.");
  }
  return { document: diffDocument(name, files), key: name };
}

/** A local branch or a worktree wins over a file of the same name, and that over any other revision. */
export async function findSubject(session: Session, written: string = "@", target?: string): Promise<Subject> {
  const { repo, current, host } = session;
  if (await findNamed(session, written)) return branchSubject(session, written, target);
  const path = realPath(resolve(repo.cwd, expandHome(written, repo.env)));
  const info = lstat(path);
  if (!info?.isFile) {
    const whole = await completeRevision(session, written);
    await resolveRevision(session, whole, "There is no such file either. Name a branch, or a plan's file.");
    return branchSubject(session, whole, target);
  }
  if (target !== undefined) {
    host.report({ kind: "warning", message: "--target applies only to a branch, and is ignored" });
  }
  const name = current && contains(current.path, path) ? relative(current.path, path) : path;
  const { assertPlanFits, planDocument } = await import("./plan_document.ts");
  assertPlanFits(name, info.size);
  return { document: planDocument(name, decodeText(Deno.readFileSync(path)).text), key: path };
}

/** Waits for the user's verdict on a page in the browser. */
export async function review({ repo, host }: Session, { document, key }: Subject, open: boolean): Promise<Review> {
  using drafts = await DraftStore.open(repo, document, key);
  const comments = (): string => plural(drafts.written.length, "comment");
  if (drafts.written.length > 0) {
    host.report({ kind: "info", message: `Going on with the ${comments()} in your draft` });
  }
  const announce = (url: string): void => {
    host.report({ kind: "info", message: `Review ${document.name} at ${url}` });
    const message = "Could not start a browser";
    if (open) {
      openBrowser(url, repo.env, () => host.report({ kind: "warning", message, hint: "Open the address yourself." }));
    }
  };
  try {
    return await serveReview({ document, drafts, order: new Map() }, announce, host.signal);
  } catch (error) {
    if (drafts.written.length > 0) {
      host.report({
        kind: "info",
        message: `Kept your draft of ${comments()}`,
        hint: "Run the command again to go on.",
      });
    }
    throw error;
  }
}
