// Tells what changed in chosen folders. On Linux, Deno's watcher would either descend into every ignored folder, or
// compare each event with each of thousands of paths, so inotify is asked directly.
import { toBytes } from "./bytes.ts";
import { ignoringSystemErrors } from "./checked_file.ts";
import { isDirectory, readText } from "./files.ts";
import { basename, contains, dirname } from "./path.ts";

export interface FolderEvent {
  folder: string;
  /** Empty for the folder itself. */
  name: string;
  isFolder: boolean;
}

export interface FolderWatch extends Disposable {
  /** Watches the entries of one folder. `false` means that the system has no room for it. */
  add(folder: string, only?: "content"): boolean;
  /** What happened since the last call, or `undefined` if that was too much to keep. */
  take(): FolderEvent[] | undefined;
}

const SYMBOLS = {
  inotify_init1: { parameters: ["i32"], result: "i32" },
  inotify_add_watch: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
} as const;

const NONBLOCKING_AND_NOT_INHERITED = 0o4000 | 0o2000000;
/** A write, new attributes, a move, a creation or a deletion, but no read. */
const ANY_CHANGE = 0xfc6;
const NEW_ATTRIBUTES = 0x4;
const [OVERFLOWED, WATCH_ENDED, IS_FOLDER] = [0x4000, 0x8000, 0x40000000];
/** Where an `inotify_event` has its parts. */
const [MASK_AT, LENGTH_AT, NAME_AT] = [4, 12, 16];
const MOST_EVENTS = 20_000;

class Inotify implements FolderWatch {
  private readonly library = Deno.dlopen("libc.so.6", SYMBOLS);
  private readonly descriptor = this.library.symbols.inotify_init1(NONBLOCKING_AND_NOT_INHERITED);
  private readonly folders = new Map<number, string>();
  private readonly buffer = new Uint8Array(1 << 16);
  /** The user's editor needs some too. */
  private readonly most =
    Number(ignoringSystemErrors(() => readText("/proc/sys/fs/inotify/max_user_watches")) ?? 8192) / 2;

  add(folder: string, only?: "content"): boolean {
    if (this.folders.size >= this.most) return false;
    const events = only ? ANY_CHANGE & ~NEW_ATTRIBUTES : ANY_CHANGE;
    const id = this.library.symbols.inotify_add_watch(this.descriptor, toBytes(`${folder}\0`), events);
    if (id >= 0) this.folders.set(id, folder);
    return id >= 0;
  }

  take(): FolderEvent[] | undefined {
    const { buffer, descriptor, folders } = this;
    const [view, decoder] = [new DataView(buffer.buffer), new TextDecoder()];
    const events: FolderEvent[] = [];
    while (events.length < MOST_EVENTS) {
      const filled = this.library.symbols.read(descriptor, buffer, BigInt(buffer.length));
      if (filled <= 0) return events;
      for (let at = 0, end = 0; at < filled; at = end) {
        const [id, mask] = [view.getInt32(at, true), view.getUint32(at + MASK_AT, true)];
        if (mask & OVERFLOWED) return undefined;
        end = at + NAME_AT + view.getUint32(at + LENGTH_AT, true);
        const [folder, name] = [
          folders.get(id),
          decoder.decode(buffer.subarray(at + NAME_AT, end)).replace(/\0+$/, ""),
        ];
        if (folder) events.push({ folder, name, isFolder: name === "" || (mask & IS_FOLDER) !== 0 });
        if (mask & WATCH_ENDED) folders.delete(id);
      }
    }
    return undefined;
  }

  [Symbol.dispose](): void {
    this.library.symbols.close(this.descriptor);
    this.library.close();
  }
}

/** For the systems that watch a whole tree at the price of one folder. */
export class TreeWatch implements FolderWatch {
  private readonly roots = new Map<string, Deno.FsWatcher>();
  private readonly folders = new Set<string>();
  private paths: Set<string> | undefined = new Set();

  add(folder: string): boolean {
    this.folders.add(folder);
    if ([...this.roots.keys()].some((root) => contains(root, folder))) return true;
    try {
      const watcher = Deno.watchFs(folder, { recursive: true });
      this.roots.set(folder, watcher);
      this.listen(watcher).catch(() => this.paths = undefined);
      return true;
    } catch {
      return false;
    }
  }

  take(): FolderEvent[] | undefined {
    const { paths, folders } = this;
    this.paths = new Set();
    return paths &&
      [...paths].map((path) =>
        folders.has(path) ? { folder: path, name: "", isFolder: true } : {
          folder: dirname(path),
          name: basename(path),
          isFolder: ignoringSystemErrors(() => isDirectory(path)) ?? false,
        }
      );
  }

  private async listen(watcher: Deno.FsWatcher): Promise<void> {
    for await (const { kind, paths, flag } of watcher) {
      if (flag === "rescan") this.paths = undefined;
      if (kind === "access") continue;
      for (const path of paths) if (this.folders.has(dirname(path)) || this.folders.has(path)) this.paths?.add(path);
    }
  }

  [Symbol.dispose](): void {
    for (const watcher of this.roots.values()) watcher.close();
  }
}

export function watchFolders(): FolderWatch {
  if (Deno.build.os !== "linux") return new TreeWatch();
  try {
    return new Inotify();
  } catch {
    // Another C library.
    return { add: () => false, take: () => [], [Symbol.dispose]: () => {} };
  }
}
