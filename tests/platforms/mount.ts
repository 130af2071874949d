// A temporary folder that ignores case: the system's own if it does, and otherwise a FUSE mount of casefold.c.
import { join } from "node:path";
import { exists, PROJECT } from "../support/sandbox.ts";

export interface CaselessFolder {
  path: string;
  release(): Promise<void>;
}

export const NEEDS = "a C compiler, libfuse3-dev, libutf8proc-dev and the right to use /dev/fuse";

async function mount(work: string) {
  const [program, store, path] = [join(work, "casefold"), join(work, "store"), join(work, "mount")];
  const args = ["-O2", "-o", program, join(PROJECT, "tests/platforms/casefold.c"), "-lfuse3", "-lutf8proc", "-pthread"];
  if (!await new Deno.Command("cc", { args }).output().then(({ success }) => success, () => false)) return undefined;
  for (const folder of [store, path]) Deno.mkdirSync(folder);
  // In a session of its own it outlives Ctrl-C, and unmounts when its input ends.
  const server = new Deno.Command(program, { args: [store, path], stdin: "piped", stdout: "piped", detached: true })
    .spawn();
  if ((await server.stdout.getReader().read()).done) return undefined;
  return { path, unmount: () => server.stdin.close().then(() => server.status) };
}

/** `undefined` where none can be had. */
export async function caselessFolder(): Promise<CaselessFolder | undefined> {
  const work = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "wt-case-" }));
  const remove = () => Deno.remove(work, { recursive: true });
  if (exists(work.replace(/wt-case-(?=\w+$)/, "WT-CASE-"))) return { path: work, release: remove };
  const mounted = await mount(work);
  if (mounted) return { path: mounted.path, release: () => mounted.unmount().then(remove) };
  await remove();
  return undefined;
}
