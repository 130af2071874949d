// A file's name is bytes. Those that are not UTF-8 travel in a string as the lone surrogates U+DC80 to U+DCFF.

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

function sequenceLength(first: number): number {
  return first < 0xc0 ? 1 : first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
}

/** Decodes UTF-8 so that `toBytes` gives back the same bytes, whatever they were. */
export function fromBytes(bytes: Uint8Array): string {
  const text = decoder.decode(bytes);
  if (!text.includes("\ufffd")) return text;
  const parts: string[] = [];
  let start = 0;
  for (let position = 0; position < bytes.length; position++) {
    const first = bytes[position] ?? 0;
    if (first < 0x80) continue;
    const sequence = bytes.subarray(position, position + sequenceLength(first));
    if (!decoder.decode(sequence).includes("\ufffd") || sequence.toHex() === "efbfbd") {
      position += sequence.length - 1;
      continue;
    }
    parts.push(decoder.decode(bytes.subarray(start, position)), String.fromCharCode(STRAY_BASE + first));
    start = position + 1;
  }
  return parts.join("") + decoder.decode(bytes.subarray(start));
}

export function toBytes(text: string): Uint8Array<ArrayBuffer> {
  const encoder = new TextEncoder();
  if (text.isWellFormed()) return encoder.encode(text);
  return concatenate(
    text.split(STRAY).map((part, position) =>
      position % 2 === 0 ? encoder.encode(part) : Uint8Array.of(part.charCodeAt(0) - STRAY_BASE)
    ),
  );
}

export function concatenate(chunks: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(chunks.reduce((size, chunk) => size + chunk.length, 0));
  chunks.reduce((offset, chunk) => (whole.set(chunk, offset), offset + chunk.length), 0);
  return whole;
}

/** Shows the bytes that are not UTF-8 as `\xe9`. */
export function spellStrayBytes(text: string): string {
  if (text.isWellFormed()) return text;
  return text.replace(new RegExp(STRAY, "gu"), (stray) => `\\x${(stray.charCodeAt(0) - STRAY_BASE).toString(16)}`);
}

export function areEqual(a: Uint8Array | undefined, b: Uint8Array | undefined): boolean {
  if (!a || !b || a.length !== b.length) return a === b;
  for (let position = 0; position < a.length; position++) if (a[position] !== b[position]) return false;
  return true;
}
