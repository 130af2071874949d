import { join } from "node:path";
import { exists, type Sandbox, write } from "./sandbox.ts";

/** Every file below a folder, with its mode and bytes. */
export function filesIn(folder: string, prefix = ""): Record<string, string> {
  const files: Record<string, string> = {};
  for (const { name } of Deno.readDirSync(folder)) {
    const path = join(folder, name);
    const info = Deno.lstatSync(path);
    if (name === ".git") continue;
    if (info.isDirectory) Object.assign(files, filesIn(path, `${prefix}${name}/`));
    if (info.isSymlink) files[prefix + name] = `-> ${Deno.readLinkSync(path)}`;
    if (info.isFile) files[prefix + name] = `${info.mode?.toString(8)} ${Deno.readFileSync(path).toHex()}`;
  }
  return files;
}

/** All that an undo has to bring back, and that a refusal has to leave. */
export function everything(box: Sandbox, ...worktrees: string[]) {
  return {
    branches: box.git(["for-each-ref", "refs/heads"]),
    config: box.git(["config", "--local", "--list"]).split("\n").filter((line) => !line.includes("default-branch"))
      .sort(),
    worktrees: worktrees.map((path) => ({
      status: box.git(["status", "--porcelain=v2", "--branch", "--untracked-files=all"], path),
      index: box.git(["ls-files", "--stage", "-v"], path),
      files: filesIn(path),
    })),
  };
}

export function ignore(box: Sandbox, ...patterns: string[]) {
  write(join(box.repo, ".git/info/exclude"), `${patterns.join("\n")}\n`);
}

export function collectGarbage(box: Sandbox, cwd = box.repo) {
  box.git(["reflog", "expire", "--expire=now", "--all"], cwd);
  box.git(["gc", "-q", "--prune=now"], cwd);
}

export function isEmpty(folder: string) {
  return !exists(folder) || [...Deno.readDirSync(folder)].length === 0;
}
