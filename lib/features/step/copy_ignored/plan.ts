import { sleep } from "../../../system/async.ts";
import { lstat, namesIn, unlessMissing } from "../../../system/files.ts";
import type { Selection } from "./selection.ts";

/** Large enough to pay for starting `cp`, small enough to share among cores and to show progress. */
const BATCH_FILES = 2500;
/** Keeps the command line short. */
const BATCH_NAMES = 400;
const PAUSE_EVERY_MS = 200;

export interface Route {
  from: string;
  to: string;
  force: boolean;
}

/** Names in one folder that are copied with everything beneath them. */
export interface Batch {
  folder: string;
  names: string[];
  files: number;
}

export interface CopyPlan {
  /** The folders that receive batches, and those above them; children first. */
  folders: string[];
  batches: Batch[];
  entries: string[];
  /** The files that exist, and are to be replaced. They are in no batch. */
  replaced: string[];
  files: number;
  kept: number;
  blocked: string[];
  /** Those of `blocked` that had something to copy, and that the destination has as a link or as another kind. */
  clashes: { path: string; isLink: boolean }[];
}

/** A file count if the path can be copied whole; otherwise whether any part of it is in the plan. */
type Verdict = number | "partly" | "nothing";

function entriesIn(folder: string): Deno.DirEntry[] {
  const entries = folder.isWellFormed() ? unlessMissing(() => [...Deno.readDirSync(folder)]) ?? [] : undefined;
  if (entries?.every(({ name }) => !name.includes("\ufffd"))) return entries;
  return namesIn(folder).flatMap((name) =>
    [lstat(`${folder}/${name}`)].flatMap((info) => info ? { ...info, name } : [])
  );
}

class Planner {
  readonly plan: CopyPlan = {
    folders: [],
    batches: [],
    entries: [],
    replaced: [],
    files: 0,
    kept: 0,
    blocked: [],
    clashes: [],
  };
  private pausedAt = performance.now();

  constructor(private readonly route: Route, private readonly selection: Selection, private signal?: AbortSignal) {}

  /** `leads` are the only names of interest in a folder that is not itself ignored. */
  async folder(path: string, present: boolean, leads: Set<string> | undefined): Promise<Verdict> {
    await this.noticeSignals();
    const { selection, plan } = this;
    const whole: [string, number][] = [];
    let [files, complete, partly] = [0, true, false];
    for (const entry of entriesIn(`${this.route.from}/${path}`)) {
      if (leads && !leads.has(entry.name)) continue;
      const child = path === "" ? entry.name : `${path}/${entry.name}`;
      const spelled = entry.isDirectory ? `${child}/` : child;
      let verdict: Verdict = "nothing";
      if (!selection.isOffLimits(entry, child) && !selection.excludes(spelled)) {
        if (entry.isDirectory) verdict = await this.subfolder(child, present);
        else if (entry.isFile || entry.isSymlink) verdict = this.file(child, present);
      }
      if (leads && verdict !== "nothing" && selection.ignored.has(child)) plan.entries.push(spelled);
      if (typeof verdict === "number") {
        whole.push([entry.name, verdict]);
        files += verdict;
      } else {
        complete = false;
        partly ||= verdict === "partly";
      }
    }
    const wanted = !present && !leads && selection.includes(`${path}/`);
    if (wanted && complete && files <= BATCH_FILES) return files;
    if (whole.length === 0 && !partly) return "nothing";
    plan.folders.push(path);
    this.addBatches(path, whole);
    return "partly";
  }

  private subfolder(path: string, parentPresent: boolean): Promise<Verdict> | Verdict {
    const existing = parentPresent ? lstat(`${this.route.to}/${path}`) : undefined;
    // A symlink is no directory to `lstat`, so nothing is ever written through one.
    if (existing?.isDirectory === false) return this.blockFolder(path, existing.isSymlink);
    if (this.selection.isTracked(path, true)) return this.block(path);
    return this.folder(path, existing !== undefined, this.selection.leads.get(path));
  }

  private file(path: string, parentPresent: boolean): Verdict {
    if (!this.selection.includes(path)) return "nothing";
    const existing = parentPresent ? lstat(`${this.route.to}/${path}`) : undefined;
    if (existing?.isDirectory && this.route.force) this.plan.clashes.push({ path, isLink: false });
    if (existing?.isDirectory || this.selection.isTracked(path, false)) return this.block(path);
    if (!existing) return 1;
    if (this.route.force) this.plan.replaced.push(path);
    this.plan[this.route.force ? "files" : "kept"]++;
    return this.route.force ? "partly" : "nothing";
  }

  private async blockFolder(path: string, isLink: boolean): Promise<Verdict> {
    const trial = new Planner(this.route, { ...this.selection, isTracked: () => false }, this.signal);
    if (await trial.folder(path, false, this.selection.leads.get(path)) !== "nothing") {
      this.plan.clashes.push({ path, isLink });
    }
    return this.block(path);
  }

  private block(path: string): Verdict {
    this.plan.blocked.push(path);
    return "nothing";
  }

  private addBatches(folder: string, whole: [string, number][]): void {
    let batch: Batch | undefined;
    for (const [name, files] of whole) {
      if (!batch || batch.files >= BATCH_FILES || batch.names.length >= BATCH_NAMES) {
        batch = { folder, names: [], files: 0 };
        this.plan.batches.push(batch);
      }
      batch.names.push(name);
      batch.files += files;
      this.plan.files += files;
    }
  }

  /** Signals arrive only when the event loop turns. */
  private async noticeSignals(): Promise<void> {
    if (performance.now() - this.pausedAt < PAUSE_EVERY_MS) return;
    await sleep(0);
    this.pausedAt = performance.now();
    this.signal?.throwIfAborted();
  }
}

/** Decides what to copy, and changes nothing. */
export async function planCopy(route: Route, selection: Selection, signal?: AbortSignal): Promise<CopyPlan> {
  const planner = new Planner(route, selection, signal);
  await planner.folder("", true, selection.leads.get("") ?? new Set());
  planner.plan.entries.sort();
  planner.plan.blocked.sort();
  return planner.plan;
}
