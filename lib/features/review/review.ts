import { expandHome } from "../../config/paths.ts";
import type { Session } from "../../config/session.ts";
import { lazy } from "../../system/async.ts";
import { openBrowser } from "../../system/browser.ts";
import { decodeText } from "../../system/encoding.ts";
import { messageOf, WtError } from "../../system/errors.ts";
import { lstat, realPath, removeTree } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { contains, relative, resolve } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { plural } from "../../system/text.ts";
import { completeRevision, findNamed, resolveRevision } from "../../worktrees/names.ts";
import { reviewsFolder } from "./archive.ts";
import type { Courier } from "./delivery.ts";
import { DraftStore } from "./draft.ts";
import type { Verdict } from "./model.ts";
import { keepRound } from "./rounds.ts";
import type { Outcome } from "./routes.ts";
import { serveReview } from "./server.ts";
import type { Subject } from "./subject.ts";

/** For this long, the processor is left to the page. */
const PAGE_LOAD_MS = 3000;

/** Where a review takes place. Only a plan can do without a session. */
export interface Setting {
  cwd: string;
  env: Env;
  host: Host;
  session?: Session;
}

export interface ReviewOptions {
  /** Start a browser. */
  open: boolean;
  /** Begin with the whole change, even if there was a round before. */
  whole?: boolean;
  courier?: Courier;
}

/** A local branch or a worktree wins over a file of the same name, and that over any other revision. */
export async function findSubject(setting: Setting, written: string = "@", target?: string): Promise<Subject> {
  const { cwd, env, host, session } = setting;
  const ofBranch = async (session: Session, name: string): Promise<Subject> =>
    (await import("./branch_subject.ts")).branchSubject(session, name, target);
  if (session && await findNamed(session, written)) return ofBranch(session, written);
  const path = realPath(resolve(cwd, expandHome(written, env)));
  const info = lstat(path);
  if (!info?.isFile) {
    if (!session) {
      throw new WtError(
        `There is no file ${written}, and this is not in a git repository`,
        "Name a plan's file, or go to the branch's repository.",
      );
    }
    const whole = await completeRevision(session, written);
    await resolveRevision(session, whole, "There is no such file either. Name a branch, or a plan's file.");
    return ofBranch(session, whole);
  }
  if (target !== undefined) {
    host.report({ kind: "warning", message: "--target applies only to a branch, and is ignored" });
  }
  const current = session?.current;
  const name = current && contains(current.path, path) ? relative(current.path, path) : path;
  const [{ assertPlanFits }, { planSubject }] = await Promise.all([
    import("./plan_document.ts"),
    import("./plan_subject.ts"),
  ]);
  assertPlanFits(name, info.size);
  const { text } = decodeText(Deno.readFileSync(path));
  const owner = (session?.repo.worktreeAround(path) ?? current)?.path;
  return planSubject(reviewsFolder(session?.repo, env), { name, key: path, text, owner });
}

async function introduce(host: Host, { last, since }: Subject, { whole, courier }: ReviewOptions): Promise<void> {
  if (last?.progress === "unchanged") {
    host.report({ kind: "info", message: "Nothing has changed since your last review" });
  } else if (since && !whole) {
    const what = since.kind === "diff" ? plural(since.files.length, "file") : "The plan";
    const message = `${what} changed since your last review`;
    host.report({ kind: "info", message, hint: "The page begins with what is new. --whole begins with everything." });
  }
  const { error, hint } = await courier?.probe() ?? {};
  if (error) host.report({ kind: "warning", message: `As things are, the review cannot be sent. ${error}`, hint });
}

/** Waits for the user's verdict on a page in the browser. */
export async function review(setting: Setting, subject: Subject, options: ReviewOptions): Promise<Outcome> {
  const { env, host, session } = setting;
  const { open, whole, courier } = options;
  const folder = reviewsFolder(session?.repo, env);
  using drafts = await DraftStore.open(folder, subject);
  const comments = (): string => plural(drafts.written.length, "comment");
  if (drafts.written.length > 0) {
    host.report({ kind: "info", message: `Going on with the ${comments()} in your draft` });
  }
  await introduce(host, subject, options);

  const store = `${drafts.stem}.round`;
  removeTree(store);
  const preserve = lazy(() => subject.preserve(store));
  let settled: Promise<unknown> | undefined;
  // Saved early, as the author may amend the commits away while the page is open.
  const timer = setTimeout(() => settled = preserve().catch(() => {}), PAGE_LOAD_MS);
  async function submit(verdict: Verdict): Promise<Outcome> {
    const review = drafts.submit(verdict);
    clearTimeout(timer);
    try {
      const round = { ...await preserve(), folder: store, key: subject.key, viewed: drafts.draft.viewed };
      keepRound(folder, review.id, round, subject.round);
    } catch (error) {
      host.report({
        kind: "warning",
        message: `The next review cannot be compared with this one: ${messageOf(error)}`,
      });
    }
    return { review, delivery: await courier?.deliver(review) };
  }
  function announce(url: string): void {
    host.report({ kind: "info", message: `Review ${subject.whole.name} at ${url}` });
    const message = "Could not start a browser";
    if (open) {
      openBrowser(url, env, () => host.report({ kind: "warning", message, hint: "Open the address yourself." }));
    }
  }

  try {
    const scope = whole ? "whole" : "since";
    return await serveReview({ subject, drafts, env, scope, courier, submit }, announce, host.signal);
  } catch (error) {
    if (drafts.written.length > 0) {
      const message = `Kept your draft of ${comments()}`;
      host.report({ kind: "info", message, hint: "Run the command again to go on." });
    }
    throw error;
  } finally {
    clearTimeout(timer);
    await settled;
    removeTree(store);
  }
}
