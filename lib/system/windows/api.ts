// The calls to Windows that Deno does not offer. The layouts of their structures are those of 64-bit Windows.
import { lazy } from "../async.ts";

const KERNEL = {
  AssignProcessToJobObject: { parameters: ["pointer", "pointer"], result: "i32" },
  CloseHandle: { parameters: ["pointer"], result: "i32" },
  CreateJobObjectW: { parameters: ["pointer", "buffer"], result: "pointer" },
  CreateProcessW: {
    parameters: ["buffer", "buffer", "pointer", "pointer", "i32", "u32", "buffer", "buffer", "buffer", "buffer"],
    result: "i32",
  },
  CreateToolhelp32Snapshot: { parameters: ["u32", "u32"], result: "pointer" },
  GetProcessTimes: { parameters: ["pointer", "buffer", "buffer", "buffer", "buffer"], result: "i32" },
  OpenJobObjectW: { parameters: ["u32", "i32", "buffer"], result: "pointer" },
  OpenProcess: { parameters: ["u32", "i32", "u32"], result: "pointer" },
  Process32FirstW: { parameters: ["pointer", "buffer"], result: "i32" },
  Process32NextW: { parameters: ["pointer", "buffer"], result: "i32" },
  ReadProcessMemory: { parameters: ["pointer", "u64", "buffer", "usize", "pointer"], result: "i32" },
  Sleep: { parameters: ["u32"], result: "void" },
  TerminateJobObject: { parameters: ["pointer", "u32"], result: "i32" },
} as const;

const NATIVE = {
  NtQueryInformationProcess: { parameters: ["pointer", "u32", "buffer", "u32", "pointer"], result: "i32" },
} as const;

export const kernel = lazy(() => Deno.dlopen("kernel32.dll", KERNEL).symbols);
export const native = lazy(() => Deno.dlopen("ntdll.dll", NATIVE).symbols);

/** Text as Windows takes it. */
export function wide(text: string): Uint16Array<ArrayBuffer> {
  return Uint16Array.from({ length: text.length + 1 }, (_, index) => text.charCodeAt(index));
}

export function fromWide(bytes: ArrayBuffer): string {
  return new TextDecoder("utf-16le").decode(bytes);
}

/** Uses a handle and closes it. `undefined` if it could not be opened. */
export function withHandle<T>(handle: Deno.PointerValue, use: (handle: Deno.PointerObject) => T): T | undefined {
  if (!handle) return undefined;
  try {
    return use(handle);
  } finally {
    kernel().CloseHandle(handle);
  }
}
