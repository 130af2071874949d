// What a copy came to. Only the JSON answer has it, as it takes a look at every file.
import { filesUnder } from "../../../git/checkout.ts";
import { discardTree, temporaryBeside } from "../../../system/copy.ts";
import { lstat } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";
import { type Env, run } from "../../../system/process.ts";
import { findProgram } from "../../../system/programs.ts";
import type { CopyPlan, Route } from "./plan.ts";

const CLONE_OR_FAIL: Record<string, string> = { linux: "--reflink=always", darwin: "-c" };

export interface Volume {
  bytes: number;
  /** The number of regular files that share their blocks with the source. */
  reflinked: number;
  /** The number of those that were written out in full. */
  written: number;
}

/** `cp` does not say whether it made reflinks, so one more is asked for. */
async function makesReflinks({ from, to }: Route, sample: string, env: Env): Promise<boolean> {
  const [cp, flag] = [findProgram("cp", env), CLONE_OR_FAIL[Deno.build.os]];
  if (!cp || !flag) return false;
  const trial = temporaryBeside(join(to, "reflink"));
  try {
    return (await run(cp, [flag, "--", join(from, sample), trial], { cwd: from, env })).code === 0;
  } finally {
    discardTree(trial);
  }
}

export async function measure(route: Route, { batches, replaced }: CopyPlan, env: Env): Promise<Volume> {
  const tops = batches.flatMap(({ folder, names }) => names.map((name) => folder === "" ? name : `${folder}/${name}`));
  let [bytes, regular, sample] = [0, 0, ""];
  for (const path of [...replaced, ...tops.flatMap((top) => filesUnder(route.from, top))]) {
    const info = lstat(join(route.from, path));
    bytes += info?.size ?? 0;
    if (info?.isFile) regular++;
    if (info?.isFile && info.size > 0 && path.isWellFormed()) sample ||= path;
  }
  const reflinked = sample !== "" && await makesReflinks(route, sample, env) ? regular : 0;
  return { bytes, reflinked, written: regular - reflinked };
}
