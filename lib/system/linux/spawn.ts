// Starts programs through Linux's C library. Deno's own way is slow to load, and copies the whole
// process for each program. Whatever is unusual or fails here is left to Deno, which then has the right error.
import type { Env } from "../environment.ts";

const SYMBOLS = {
  posix_spawnp: { parameters: ["buffer", "buffer", "buffer", "buffer", "buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_init: { parameters: ["buffer"], result: "i32" },
  posix_spawn_file_actions_adddup2: { parameters: ["buffer", "i32", "i32"], result: "i32" },
  posix_spawn_file_actions_addchdir_np: { parameters: ["buffer", "buffer"], result: "i32" },
  posix_spawn_file_actions_destroy: { parameters: ["buffer"], result: "i32" },
  posix_spawnattr_setflags: { parameters: ["buffer", "i16"], result: "i32" },
  posix_spawnattr_setsigdefault: { parameters: ["buffer", "buffer"], result: "i32" },
  open: { parameters: ["buffer", "i32"], result: "i32" },
  pipe2: { parameters: ["buffer", "i32"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  read: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  write: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  close: { parameters: ["i32"], result: "i32" },
  poll: { parameters: ["buffer", "u32", "i32"], result: "i32" },
  pollInThread: { name: "poll", parameters: ["buffer", "u32", "i32"], result: "i32", nonblocking: true },
  waitpid: { parameters: ["i32", "buffer", "i32"], result: "i32" },
  syscall: { parameters: ["u32", "i32", "u32"], result: "i32" },
} as const;

export type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

export interface Launch {
  program: string;
  args: readonly string[];
  cwd: string;
  env: Env;
  detached?: boolean;
}

export const CLOSE_ON_EXEC = 0o2000000;
const READ_WRITE = 2;
const [SET_SIGNAL_DEFAULTS, SET_SIGNAL_MASK, NEW_SESSION] = [0x4, 0x8, 0x80];
const SIGPIPE = 13;
/** More than any of the C library's opaque structures takes. */
const STRUCTURE_BYTES = 512;
const POINTER_BYTES = 8;

const encoder = new TextEncoder();
let isAllowed = false;
let opened: { libc: Libc; nullDevice: number } | undefined;

/** Only for the program: a caller of the library may have no permission for this, and expects nothing to stay open. */
export function allowDirectStarts(): void {
  isAllowed = Deno.build.os === "linux";
}

/** Given functions, `dlopen` compiles machine code for each, which takes as long as all that is saved here. */
function openLibc(): Libc {
  const functions: [string, Deno.ForeignFunction][] = Object.entries(SYMBOLS);
  const addresses = Object.fromEntries(functions.map(([key, { name }]) => [key, { name, type: "pointer" } as const]));
  const { symbols } = Deno.dlopen("libc.so.6", addresses);
  return Object.fromEntries(functions.map(([key, definition]) => {
    const pointer = new Deno.UnsafeFnPointer(symbols[key] as Deno.PointerObject<Deno.ForeignFunction>, definition);
    return [key, (...args: never[]): unknown => pointer.call(...args)];
  })) as unknown as Libc;
}

export function library(): { libc: Libc; nullDevice: number } | undefined {
  if (!isAllowed || opened) return opened;
  try {
    const libc = openLibc();
    opened = { libc, nullDevice: libc.open(encoder.encode("/dev/null\0"), READ_WRITE | CLOSE_ON_EXEC) };
  } catch {
    isAllowed = false;
  }
  return opened;
}

/** A list of pointers that ends in null, and after it the strings, which so live as long as it does. */
function stringList(strings: readonly string[]): Uint8Array<ArrayBuffer> {
  const text = encoder.encode(strings.map((string) => `${string}\0`).join(""));
  const start = (strings.length + 1) * POINTER_BYTES;
  const list = new Uint8Array(new ArrayBuffer(start + text.length));
  list.set(text, start);
  const pointers = new BigUint64Array(list.buffer, 0, strings.length);
  const address = Deno.UnsafePointer.value(Deno.UnsafePointer.of(list));
  for (let index = 0, at = start; index < strings.length; index++, at = list.indexOf(0, at) + 1) {
    pointers[index] = address + BigInt(at);
  }
  return list;
}

/** As Deno does: no signal is blocked, and a broken pipe ends the program. */
function attributesFor(libc: Libc, detached: boolean | undefined): Uint8Array<ArrayBuffer> {
  const attributes = new Uint8Array(STRUCTURE_BYTES);
  const signals = new Uint32Array(STRUCTURE_BYTES / 4);
  signals[0] = 1 << (SIGPIPE - 1);
  libc.posix_spawnattr_setsigdefault(attributes, signals);
  libc.posix_spawnattr_setflags(attributes, SET_SIGNAL_DEFAULTS | SET_SIGNAL_MASK | (detached ? NEW_SESSION : 0));
  return attributes;
}

/** The id of the new process, if there is one. `streams` become its stdin, stdout and stderr. */
export function spawn(libc: Libc, launch: Launch, streams: readonly number[]): number | undefined {
  const { program, args, cwd, env, detached } = launch;
  const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
  if ([program, cwd, ...args, ...variables].some((text) => text.includes("\0"))) return undefined;
  // The C library searches wt's own PATH.
  if (!program.startsWith("/") && env.PATH !== Deno.env.get("PATH")) return undefined;
  const actions = new Uint8Array(STRUCTURE_BYTES);
  const pid = new Int32Array(1);
  const failure = libc.posix_spawn_file_actions_init(actions) ||
    streams.some((descriptor, number) => libc.posix_spawn_file_actions_adddup2(actions, descriptor, number)) ||
    libc.posix_spawn_file_actions_addchdir_np(actions, encoder.encode(`${cwd}\0`)) ||
    libc.posix_spawnp(
      pid,
      encoder.encode(`${program}\0`),
      actions,
      attributesFor(libc, detached),
      stringList([program, ...args]),
      stringList(variables),
    );
  libc.posix_spawn_file_actions_destroy(actions);
  return failure ? undefined : pid[0];
}
