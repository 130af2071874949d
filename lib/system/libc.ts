// Deno cannot name a file whose name is not UTF-8. Only Linux has such files, and its C library is asked about them.
import { lazy } from "./async.ts";
import { fromBytes, toBytes } from "./bytes.ts";

const SYMBOLS = {
  __errno_location: { parameters: [], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
  open: { parameters: ["buffer", "i32", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  rename: { parameters: ["buffer", "buffer"], result: "i32" },
  mkdir: { parameters: ["buffer", "u32"], result: "i32" },
  remove: { parameters: ["buffer"], result: "i32" },
  symlink: { parameters: ["buffer", "buffer"], result: "i32" },
  readlink: { parameters: ["buffer", "buffer", "usize"], result: "i32" },
  getdents64: { parameters: ["i32", "buffer", "usize"], result: "i32" },
} as const;

type Symbols = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

const READ_ONLY = 0;
const CREATE_NEW = 0o301;
const PATH_ONLY = 0o10000000;
const NO_FOLLOW = Deno.build.arch === "aarch64" ? 0o100000 : 0o400000;
const BUFFER_BYTES = 1 << 15;
/** Where a `linux_dirent64` has its length and its name. */
const ENTRY_LENGTH_AT = 16;
const ENTRY_NAME_AT = 19;

const ERRORS: Record<number, [code: string, kind: new (message: string) => Error]> = {
  1: ["EPERM", Deno.errors.PermissionDenied],
  2: ["ENOENT", Deno.errors.NotFound],
  13: ["EACCES", Deno.errors.PermissionDenied],
  17: ["EEXIST", Deno.errors.AlreadyExists],
  18: ["EXDEV", Error],
  20: ["ENOTDIR", Deno.errors.NotADirectory],
};

const library = lazy(() => {
  const { symbols } = Deno.dlopen("libc.so.6", SYMBOLS);
  return { symbols, errno: new Deno.UnsafePointerView(symbols.__errno_location() as Deno.PointerObject) };
});

/** Makes a call, and throws its failure as Deno would. */
function call(action: string, path: string, make: (symbols: Symbols, name: Uint8Array<ArrayBuffer>) => number): number {
  const { symbols, errno } = library();
  const result = make(symbols, terminated(path));
  if (result >= 0) return result;
  const number = errno.getInt32();
  const [code, Kind] = ERRORS[number] ?? [undefined, Error];
  const reason = Deno.UnsafePointerView.getCString(symbols.strerror(number) as Deno.PointerObject);
  throw Object.assign(new Kind(`${reason} (os error ${number}): ${action} '${path}'`), { code });
}

function terminated(path: string): Uint8Array<ArrayBuffer> {
  return toBytes(`${path}\0`);
}

function withDescriptor<T>(path: string, flags: number, use: (descriptor: number) => T): T {
  const descriptor = call("open", path, ({ open }, name) => open(name, flags, 0o600));
  try {
    return use(descriptor);
  } finally {
    library().symbols.close(descriptor);
  }
}

/** Gives `use` another name for a file, one that Deno can spell. With `create`, the file is made first. */
export function withAlias<T>(path: string, use: (alias: string) => T, create: boolean = false): T {
  const flags = create ? CREATE_NEW : PATH_ONLY | NO_FOLLOW;
  return withDescriptor(path, flags, (descriptor) => use(`/proc/self/fd/${descriptor}`));
}

export function rename(from: string, to: string): void {
  call("rename", from, (symbols, name) => symbols.rename(name, terminated(to)));
}

export function mkdir(path: string, mode: number): void {
  call("mkdir", path, (symbols, name) => symbols.mkdir(name, mode));
}

export function remove(path: string): void {
  call("remove", path, (symbols, name) => symbols.remove(name));
}

export function symlink(target: string, path: string): void {
  call("symlink", path, (symbols, name) => symbols.symlink(terminated(target), name));
}

export function readLink(path: string): string {
  const buffer = new Uint8Array(BUFFER_BYTES);
  const length = call("readlink", path, (symbols, name) => symbols.readlink(name, buffer, BigInt(BUFFER_BYTES)));
  return fromBytes(buffer.subarray(0, length));
}

export function names(folder: string): string[] {
  return withDescriptor(folder, READ_ONLY, (descriptor) => {
    const found: string[] = [];
    const buffer = new Uint8Array(BUFFER_BYTES);
    const view = new DataView(buffer.buffer);
    for (;;) {
      const filled = call("readdir", folder, ({ getdents64 }) => getdents64(descriptor, buffer, BigInt(BUFFER_BYTES)));
      if (filled === 0) return found.filter((name) => name !== "." && name !== "..");
      for (let entry = 0; entry < filled; entry += view.getUint16(entry + ENTRY_LENGTH_AT, true)) {
        found.push(fromBytes(buffer.subarray(entry + ENTRY_NAME_AT, buffer.indexOf(0, entry + ENTRY_NAME_AT))));
      }
    }
  });
}
