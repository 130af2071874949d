import { allFinished, limiter } from "../../../system/async.ts";
import { copyAttributes, copyFile, discardTree, temporaryBeside } from "../../../system/copy.ts";
import { expectedFailure, WtError } from "../../../system/errors.ts";
import { exists, lstat, namesIn } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { isWindows, join } from "../../../system/path.ts";
import { type Env, run, throwIfInterrupted } from "../../../system/process.ts";
import { findProgram } from "../../../system/programs.ts";
import type { Batch, CopyPlan, Route } from "./plan.ts";
import * as disk from "../../../system/disk.ts";

const CP_FLAGS: Record<string, string[]> = { linux: ["-a", "--reflink=auto"], darwin: ["-pRc"] };
/** A few small files are copied sooner than `cp` starts. */
const FEW_FILES = 16;
const SMALL_BYTES = 1 << 20;
const MOST_AT_ONCE = 8;
const OWNER_ALL = 0o700;

/** Lets the owner write in a folder. Returns the mode to put back, if it had to change. */
function unlock(path: string, { isDirectory, mode }: Deno.FileInfo): number | undefined {
  if (isWindows || !isDirectory || mode === null || (mode & OWNER_ALL) === OWNER_ALL) return undefined;
  disk.chmod(path, mode & 0o7777 | OWNER_ALL);
  return mode & 0o7777;
}

/** Makes a folder ready to be filled. Returns what gives it its final mode. */
function openFolder(source: string, target: string): () => void {
  const existing = lstat(target);
  if (!existing) {
    const original = disk.lstat(source);
    disk.mkdir(target, (original.mode ?? 0) & 0o777 | OWNER_ALL);
    return () => copyAttributes(original, target);
  }
  if (!existing.isDirectory) throw new WtError(`${target} is no longer a folder`, "Run the command again.");
  const mode = unlock(target, existing);
  return () => mode === undefined ? undefined : disk.chmod(target, mode);
}

async function copyInProcess(from: string, to: string, signal?: AbortSignal): Promise<void> {
  const info = from.isWellFormed() ? await Deno.lstat(from) : disk.lstat(from);
  signal?.throwIfAborted();
  if (info.isFile || info.isSymlink) return copyFile(from, to);
  if (!info.isDirectory) return;
  disk.mkdir(to, OWNER_ALL);
  for (const name of namesIn(from)) await copyInProcess(`${from}/${name}`, `${to}/${name}`, signal);
  copyAttributes(info, to);
}

function isSlight(source: string, names: string[]): boolean {
  return names.length <= FEW_FILES &&
    names.map((name) => lstat(`${source}/${name}`)).every((info) =>
      !info?.isDirectory && (info?.size ?? 0) < SMALL_BYTES
    );
}

/** Fills an empty folder with copies: through the system's `cp` where that works, since it is faster. */
async function stage(source: string, names: string[], staging: string, env: Env, signal?: AbortSignal): Promise<void> {
  const flags = CP_FLAGS[Deno.build.os];
  const cp = flags && [source, ...names].every((name) => name.isWellFormed()) && !isSlight(source, names) &&
    findProgram("cp", env);
  if (cp) {
    const result = await run(cp, [...flags, "--", ...names, staging], { cwd: source, env, signal });
    if (result.code === 0) return;
    throwIfInterrupted(result, signal);
    for (const name of namesIn(staging)) discardTree(`${staging}/${name}`);
  }
  for (const name of names) await copyInProcess(`${source}/${name}`, `${staging}/${name}`, signal);
}

function putInPlace(staged: string, target: string): void {
  // A folder has to be writable to get another parent.
  const mode = unlock(staged, disk.lstat(staged));
  disk.rename(staged, target);
  if (mode !== undefined) disk.chmod(target, mode);
}

async function copyBatch(route: Route, { folder, names }: Batch, env: Env, signal?: AbortSignal): Promise<void> {
  const target = join(route.to, folder);
  const staging = temporaryBeside(`${target}/${names[0]}`);
  disk.mkdir(staging, OWNER_ALL);
  try {
    await stage(join(route.from, folder), names, staging, env, signal);
    for (const name of names) {
      if (!exists(`${target}/${name}`)) putInPlace(`${staging}/${name}`, `${target}/${name}`);
    }
  } finally {
    discardTree(staging);
  }
}

/** Carries out a plan. Each file appears whole or not at all, so a second run completes a first that stopped. `replace` sees to the files that exist. */
export async function transfer(
  route: Route,
  plan: CopyPlan,
  env: Env,
  host: Host,
  replace: () => Promise<void>,
): Promise<void> {
  const inTurn = limiter(Math.min(navigator.hardwareConcurrency + 1, MOST_AT_ONCE));
  const closers: (() => void)[] = [];
  let copied = 0;
  const showProgress = (): void =>
    host.report({ kind: "progress", message: `Copying: ${copied} of ${plan.files} files` });
  try {
    showProgress();
    for (const folder of plan.folders.toReversed()) {
      closers.push(openFolder(join(route.from, folder), join(route.to, folder)));
    }
    await replace();
    copied += plan.replaced.length;
    await allFinished(plan.batches.map((batch) =>
      inTurn(async () => {
        host.signal?.throwIfAborted();
        await copyBatch(route, batch, env, host.signal);
        copied += batch.files;
        showProgress();
      })
    ));
  } catch (error) {
    host.signal?.throwIfAborted();
    throw new WtError(
      `Copied only ${copied} of ${plan.files} files: ${expectedFailure(error).message}`,
      "Check permissions and free space, or list the path in step.copy-ignored.exclude. Another run copies the rest.",
    );
  } finally {
    for (const close of closers.toReversed()) close();
  }
}
