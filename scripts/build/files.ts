import { cpSync, existsSync, readdirSync, statSync, writeSync } from "node:fs";
import { dirname, join } from "node:path";

export function write(path: string, content: string | Uint8Array, mode?: number): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content, { mode });
}

export function edit(path: string, change: (text: string) => string): void {
  write(path, change(Deno.readTextFileSync(path)));
}

/** Copies those of the entries that exist. */
export function copy(from: string, to: string, entries: readonly string[]): void {
  for (const entry of entries.filter((entry) => existsSync(join(from, entry)))) {
    cpSync(join(from, entry), join(to, entry), { recursive: true, dereference: true });
  }
}

/** Relative paths, with forward slashes. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => statSync(join(folder, path)).isFile())
    .map((path) => path.replaceAll("\\", "/"))
    .sort();
}

/** Runs Deno and returns its output. */
export function deno(args: string[], cwd: string): string {
  const env = { DENO_NO_UPDATE_CHECK: "1", RUST_BACKTRACE: "0" };
  const { success, stdout, stderr } = new Deno.Command(Deno.execPath(), { args, cwd, env }).outputSync();
  if (!success) throw new Error(`deno ${args[0]} failed.\n${new TextDecoder().decode(stderr).trimEnd()}`);
  return new TextDecoder().decode(stdout);
}

export function exitOnFailure(work: () => void): void {
  try {
    work();
  } catch (error) {
    writeSync(2, `${error instanceof Error ? error.message : error}\n`);
    Deno.exit(1);
  }
}
