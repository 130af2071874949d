// Writes a limit into WebAssembly code, so that it holds however Deno was started.

const HEADER_SIZE = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
const PAGES_PER_MEGABYTE = 16;

/** Numbers have seven bits to a byte, lowest first. The eighth bit says that more follow. */
function readNumber(code: Uint8Array, start: number): { value: number; end: number } {
  const byte = code[start] ?? 0;
  if (byte < 128) return { value: byte, end: start + 1 };
  const { value, end } = readNumber(code, start + 1);
  return { value: byte - 128 + value * 128, end };
}

function encodeNumber(value: number): number[] {
  return value < 128 ? [value] : [value % 128 + 128, ...encodeNumber(value >> 7)];
}

/** The same module, whose one memory cannot grow past the limit. */
export function withMemoryLimit(code: Uint8Array, megabytes: number): Uint8Array {
  for (let start = HEADER_SIZE; start < code.length;) {
    const { value: size, end: body } = readNumber(code, start + 1);
    if (code[start] === MEMORY_SECTION) {
      // The section holds the number of memories, a flag, and then the sizes.
      const initialPages = readNumber(code, body + 2).value;
      const memories = [1, HAS_MAXIMUM, ...encodeNumber(initialPages), ...encodeNumber(megabytes * PAGES_PER_MEGABYTE)];
      const section = [MEMORY_SECTION, memories.length, ...memories];
      const rest = code.subarray(body + size);
      const limited = new Uint8Array(start + section.length + rest.length);
      limited.set(code.subarray(0, start));
      limited.set(section, start);
      limited.set(rest, start + section.length);
      return limited;
    }
    start = body + size;
  }
  throw new Error("The WebAssembly module declares no memory");
}
