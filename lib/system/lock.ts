import { sleep } from "./async.ts";
import { lstat, makeFolder, namesIn, removeTree, uniqueSuffix, unlessMissing } from "./files.ts";
import { dirname, join } from "./path.ts";

const FIRST_PAUSE_MS = 10;
/** A long queue that asked more often would slow down the one whose turn it is. */
const LONGEST_PAUSE_MS = 150;

export interface Waiting {
  signal?: AbortSignal;
  /** Called before each pause, while someone else holds the lock. */
  onWait?(): void;
  /** Asked before each attempt. */
  mayTry?(): boolean;
}

function openLockFile(path: string): Deno.FsFile {
  makeFolder(dirname(path));
  return Deno.openSync(path, { create: true, read: true, write: true });
}

/** Takes an operating-system lock, which ends when the file is closed or its holder dies. */
export async function acquireLock(path: string, { signal, onWait, mayTry }: Waiting = {}): Promise<Deno.FsFile> {
  const file = openLockFile(path);
  try {
    const taken = (): boolean => (mayTry?.() ?? true) && file.tryLockSync(true);
    for (let pause = FIRST_PAUSE_MS; !taken(); pause = Math.min(pause * 1.2, LONGEST_PAUSE_MS)) {
      onWait?.();
      await sleep(pause);
      signal?.throwIfAborted();
    }
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

/** A waiter that has not stirred for this long is suspended, and is passed. */
const PATIENCE_MS = 5000;

/** As `acquireLock`, but waiters are served in order of arrival. Each holds a ticket, which dies with it. */
export async function acquireInOrder(path: string, waiting: Waiting): Promise<Deno.FsFile> {
  const line = `${path}.line`;
  const name = `${String(Date.now()).padStart(15, "0")}-${Deno.pid}-${uniqueSuffix()}`;
  const isWaiting = (ticket: string): boolean => {
    const idle = Date.now() - (lstat(ticket)?.mtime?.getTime() ?? 0);
    if (lockState(ticket) === "held") return idle < PATIENCE_MS;
    if (idle >= PATIENCE_MS) removeTree(ticket);
    return false;
  };
  let ticket: TransientLock | undefined;
  try {
    return await acquireLock(path, {
      signal: waiting.signal,
      mayTry: () => !namesIn(line).some((other) => other < name && isWaiting(join(line, other))),
      onWait(): void {
        ticket ??= TransientLock.take(join(line, name));
        unlessMissing(() => Deno.utimeSync(join(line, name), new Date(), new Date()));
        waiting.onWait?.();
      },
    });
  } finally {
    ticket?.release();
  }
}

/** Looks at a lock without waiting for it or making its file. */
export function lockState(path: string): "held" | "free" | "absent" {
  using file = unlessMissing(() => Deno.openSync(path));
  return !file ? "absent" : file.tryLockSync(false) ? "free" : "held";
}

/** A lock whose file is there only while it is held, or after its holder has died. */
export class TransientLock {
  private constructor(private readonly path: string, private readonly file: Deno.FsFile) {}

  /** `undefined` means that a living process has it. */
  static take(path: string): TransientLock | undefined {
    for (;;) {
      const file = openLockFile(path);
      const taken = file.tryLockSync(true);
      // The one before may have deleted the file between the opening and the locking.
      if (taken && lstat(path)?.ino === file.statSync().ino) return new TransientLock(path, file);
      file.close();
      if (!taken) return undefined;
    }
  }

  /** On Windows, the content of a locked file can be reached only through its lock. */
  write(note: string): void {
    this.file.writeSync(new TextEncoder().encode(note));
  }

  read(): string {
    const bytes = new Uint8Array(this.file.statSync().size);
    this.file.readSync(bytes);
    return new TextDecoder().decode(bytes);
  }

  release(): void {
    using _file = this.file;
    removeTree(this.path);
  }

  /** Leaves the file, as a death would. */
  abandon(): void {
    this.file.close();
  }
}
