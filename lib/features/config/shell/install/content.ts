import { decodeText } from "../../../../system/encoding.ts";
import { isSystemError } from "../../../../system/errors.ts";
import { HEADER } from "./loaders.ts";

/** `undefined` unless it is a regular file that can be read. */
export function contentOf(path: string): Uint8Array | undefined {
  try {
    return Deno.statSync(path).isFile ? Deno.readFileSync(path) : undefined;
  } catch (error) {
    if (isSystemError(error)) return undefined;
    throw error;
  }
}

export function textOf(path: string): string {
  return decodeText(contentOf(path) ?? new Uint8Array()).text;
}

export function isWrittenByInstall(path: string): boolean {
  return textOf(path).startsWith(HEADER);
}
