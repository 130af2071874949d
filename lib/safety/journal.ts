// Whatever changes work does so as a step of a record, which is written ahead and can be settled after any failure.
import type { Session } from "../config/session.ts";
import type { Git } from "../git/git.ts";
import { ignoringSystemErrors } from "../system/checked_file.ts";
import { discardTree } from "../system/copy.ts";
import { asFailure, Interrupted, messageOf, WtError } from "../system/errors.ts";
import { makeFolder } from "../system/files.ts";
import { newId } from "../system/id.ts";
import { TransientLock } from "../system/lock.ts";
import { dirname, join } from "../system/path.ts";
import { command } from "../system/text.ts";
import { HeldObjects } from "./held_objects.ts";
import {
  type Entry,
  followingMove,
  JOURNAL_VERSION,
  type Place,
  placesIn,
  type Progress,
  progressOf,
  readVerified,
  recordFolder,
  runningMark,
  STEP_FILES,
  stepName,
  type Stored,
  writeEntry,
  writeVerifiable,
} from "./record.ts";

/** A step as it was read back. */
export interface Made<Step> extends Stored<Step> {
  folder: string;
  progress: Progress;
  /** Where a path that the step names is now. */
  locate(path: string): string;
}

/** What the journal and undo need to know about a kind of step. */
export interface StepKind<Step> {
  /** Finishes a step that stopped, or takes it back. Returns whether it stands. It can be repeated. */
  settle(journal: Journal, made: Made<Step>): Promise<boolean>;
  /** The refs and worktrees that it changed. Steps that share one build on each other. */
  subjects(made: Made<Step>): string[];
  /** What reversing it does, in words. */
  describe(session: Session, made: Made<Step>): string[];
  /** Throws an `Obstacle` to reversing it. The subjects in `changing` will be different by then. */
  check(journal: Journal, made: Made<Step>, changing: ReadonlySet<string>): Promise<void>;
  /** Makes the step that reverses it, and returns what could not be brought back. */
  reverse(journal: Journal, made: Made<Step>): Promise<string[] | void>;
}

/** Someone else's work is in the way of a step, which has changed nothing. */
export class Obstacle extends WtError {}

/** A step failed and could be neither finished nor taken back. */
export class Unsettled extends WtError {
  constructor({ id, summary }: Entry, cause: unknown) {
    super(
      `"${summary}" is left halfway: ${messageOf(cause)}`,
      `Nothing is lost. Mend the cause, and the next wt command settles it; or give it up with ${command`wt undo --forget ${id}`}.`,
    );
  }
}

/** The folder of a step that is being made. */
export interface Slot<Step> {
  folder: string;
  /** For files that matter only until the step is settled. */
  scratch: string;
  /** To be called before the first change. */
  announce(step: Step): void;
  /** Takes the announcement back, if nothing has been changed yet. */
  withdraw(): void;
  /** Notes that the files have changed, and only the refs have yet to. */
  swapped(): void;
}

export function readStep<Step>({ repo }: Session, place: Pick<Place, "folder">): Made<Step> {
  const { folder } = place;
  const progress = progressOf(place) ?? "done";
  const stored = readVerified<Stored<Step>>(join(folder, STEP_FILES[progress]), dirname(folder));
  return { ...stored, folder, progress, locate: followingMove(stored.home, repo.path) };
}

/** One operation's record, while a process works on it. Nothing is written until its first step. */
export class Journal {
  readonly folder: string;
  readonly objects: HeldObjects;
  /** With `undo.keep-days = 0`, a record lasts only as long as its operation. */
  readonly lasting: boolean;
  /** Steps must not stop halfway, so Ctrl-C takes effect between them. */
  readonly git: Git;
  /** The bins in the trash that its steps have filled. */
  readonly bins: string[] = [];
  /** How many of its steps only keep copies, and leave nothing to take back. */
  passiveSteps: number = 0;
  /** The trash is emptied before the command returns. */
  foreground: boolean = false;
  /** An undo reverses what it can, instead of refusing. */
  partial: boolean = false;
  /** The worktree that the user is in, which steps may move. */
  whereUserIs: string | undefined;
  /** How the next step relates to an earlier one. */
  relation: Pick<Place, "relation" | "other"> = {};
  private lock: TransientLock | undefined;
  private unsettled: Unsettled | undefined;
  private count: number;

  constructor(readonly session: Session, readonly entry: Entry, isNew: boolean = false) {
    this.folder = recordFolder(session.repo, entry.id);
    this.lasting = !isNew || session.config.get("undo.keep-days") > 0;
    this.objects = new HeldObjects(session.repo, this.folder, this.lasting, () => this.preparingGit);
    this.git = session.repo.git.uninterruptible();
    this.whereUserIs = session.current?.path;
    this.count = isNew ? 0 : placesIn(this.folder).at(-1)?.number ?? 0;
  }

  static begin(session: Session, summary: string, atomic: boolean): Journal {
    const entry: Entry = { version: JOURNAL_VERSION, id: newId(), time: Date.now(), summary, state: "started" };
    return new Journal(session, atomic ? { ...entry, atomic } : entry, true);
  }

  /** For what comes before a step's first change, which Ctrl-C may stop. A reversal is not stopped. */
  get preparingGit(): Git {
    return this.relation.relation ? this.git : this.session.repo.git;
  }

  get isOpen(): boolean {
    return this.lock !== undefined;
  }

  get isSettled(): boolean {
    return this.unsettled === undefined;
  }

  /** The number that the next step gets. */
  get nextStep(): number {
    return this.count + 1;
  }

  /** Takes over an earlier operation's record, which is locked for it. */
  resume(lock: TransientLock): void {
    this.lock = lock;
  }

  /** Makes a new operation's folder, which only its owner can enter. */
  open(): void {
    if (this.lock) return;
    const { repo } = this.session;
    try {
      // Another wt may be looking at the mark.
      while (!this.lock) this.lock = TransientLock.take(runningMark(repo, this.entry.id));
      makeFolder(dirname(this.folder));
      Deno.mkdirSync(this.folder, { mode: 0o700 });
      this.save({});
    } catch (error) {
      ignoringSystemErrors(() => discardTree(this.folder));
      this.close();
      throw this.cannotRecord(error);
    }
  }

  /** A private folder for work that leads up to a step. Whoever asks for it deletes it. */
  workshop(): string {
    this.open();
    return join(this.folder, "workshop");
  }

  save(changes: Partial<Entry>): void {
    writeEntry(this.session.repo, Object.assign(this.entry, changes));
  }

  /** The error for a failure that came before a step's first change. */
  cannotRecord(error: unknown): unknown {
    const failure = asFailure(error);
    if (!failure || failure instanceof Interrupted) return error;
    const way = this.entry.state === "started" && this.lasting
      ? " To keep no record, add `--config-set undo.keep-days=0`."
      : "";
    return new WtError(
      `Stopped before anything was lost, as it cannot be recorded for undo: ${failure.message}`,
      `${failure.hint ?? ""}${way}`.trim(),
    );
  }

  /** Makes a step. If it throws, the step has been taken back, or the error is `Unsettled`. */
  async step<Step>(
    kind: Pick<StepKind<Step>, "settle">,
    work: (slot: Slot<Step>) => Promise<void> | void,
  ): Promise<void> {
    if (this.unsettled) throw this.unsettled;
    this.open();
    const folder = join(this.folder, stepName({ ...this.relation, number: ++this.count }));
    const scratch = join(folder, "scratch");
    const announce = (step: Step): void => {
      const stored: Stored<Step> = { home: this.session.repo.path, pid: Deno.pid, step };
      writeVerifiable(join(folder, STEP_FILES.pending), stored);
    };
    const withdraw = (): void => Deno.removeSync(join(folder, STEP_FILES.pending));
    try {
      makeFolder(scratch);
      await work({ folder, scratch, announce, withdraw, swapped: () => advance(folder, "swapped") });
      conclude(folder, progressOf({ folder }) !== undefined);
    } catch (error) {
      // Git can fail after it has done its part.
      if (!await this.settle(kind, { folder }) || error instanceof Interrupted) throw error;
    }
  }

  /** Brings a step that stopped to one of its two ends, and returns whether it stands. */
  async settle<Step>(kind: Pick<StepKind<Step>, "settle">, place: Pick<Place, "folder">): Promise<boolean> {
    try {
      const progress = progressOf(place);
      const stands = progress === "done" ||
        (progress !== undefined && await kind.settle(this, readStep<Step>(this.session, place)));
      conclude(place.folder, stands);
      return stands;
    } catch (error) {
      throw this.giveUp(error);
    }
  }

  /** Leaves the record for the next command to settle. */
  giveUp(cause: unknown): Unsettled {
    return this.unsettled ??= new Unsettled(this.entry, cause);
  }

  close(): void {
    if (this.unsettled) this.lock?.abandon();
    else this.lock?.release();
    this.lock = undefined;
  }
}

function advance(folder: string, to: Progress): void {
  Deno.renameSync(join(folder, STEP_FILES[progressOf({ folder }) ?? to]), join(folder, STEP_FILES[to]));
}

function conclude(folder: string, stands: boolean): void {
  if (stands) advance(folder, "done");
  discardTree(stands ? join(folder, "scratch") : folder);
}
