// The folder that a clone goes into.
import { ignoringSystemErrors } from "../../system/checked_file.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { exists, isVacant, realPath } from "../../system/files.ts";
import type { Host } from "../../system/host.ts";
import { ancestors, resolve } from "../../system/path.ts";
import { singleLine } from "../../system/text.ts";

/** As git names it: the last part, without `.git` or the credentials before a bare host. */
function nameIn(url: string): string {
  const path = url.replace(/^\w[\w+.-]*:\/\/([^/]*@)?/, "").replace(/(\/+\.git)?\/*$/, "");
  const name = singleLine(path.split(/[/\\:]/).at(-1) ?? "").replace(/\.(git|bundle)$/, "").trim();
  if (!/^(\.{0,2}|\.git)$/i.test(name)) return name;
  throw new UsageError("The URL gives no name for the folder", "Name one: `wt clone <url> <folder>`.");
}

export function vacantFolder(url: string, written: string | undefined, cwd: string, host: Host): string {
  if (written === "") throw new UsageError("The folder's name is empty", "Give one, or leave it out.");
  const folder = realPath(resolve(cwd, written ?? nameIn(url)));
  if (isVacant(folder)) return folder;
  throw new WtError(`${host.showPath(folder)} is taken`, "Name a new or empty folder: `wt clone <url> <folder>`.");
}

/** Call it before the folder is made. It returns what takes it away again, with its new parents, if they are empty. */
export function folderRemover(folder: string): () => void {
  const missing = [folder, ...ancestors(folder)].filter((path) => !exists(path));
  return (): void => missing.forEach((path) => ignoringSystemErrors(() => Deno.removeSync(path)));
}
