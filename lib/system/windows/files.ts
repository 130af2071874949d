import { isSystemError, WtError } from "../errors.ts";
import { contains, dirname, join, resolve } from "../path.ts";
import { kernel } from "./api.ts";
import { endTethered } from "./groups.ts";
import { directoryOf, type WindowsProcess, windowsProcesses } from "./processes.ts";

/** A virus scanner, or a process that is ending, lets go within this many pauses. */
const ATTEMPTS = 20;
const PAUSE_MS = 100;

function isWithin(folder: string, path: string | undefined): boolean {
  return path !== undefined && contains(join(folder).toLowerCase(), join(path).toLowerCase());
}

function standingIn(folder: string): WindowsProcess[] {
  return windowsProcesses().filter(({ pid }) => isWithin(folder, directoryOf(pid)));
}

function inUse(path: string): WtError {
  const users = standingIn(path).map(({ name, pid }) => `${name} (${pid})`).join(", ");
  return new WtError(
    `Windows cannot move ${path} while it is in use${users && ` by ${users}`}`,
    "Close what has it open, or have that leave the folder, then try again. The PowerShell function leaves by itself.",
  );
}

/** A folder cannot move while a process stands in it. This one leaves, and ends what is tethered there. */
export function renameOnWindows(from: string, to: string): void {
  const cwd = Deno.cwd();
  const leaves = isWithin(from, cwd);
  if (leaves) Deno.chdir(dirname(from));
  for (let attempt = 1;; attempt++) {
    try {
      return Deno.renameSync(from, to);
    } catch (error) {
      // Access is denied, or a sharing violation.
      const isBusy = isSystemError(error) && /\(os error (5|32)\)/.test(error.message);
      if (!isBusy || attempt === ATTEMPTS) {
        if (leaves) Deno.chdir(cwd);
        throw isBusy ? inUse(from) : error;
      }
      if (attempt === 1) standingIn(from).forEach(({ pid }) => endTethered(pid));
      kernel().Sleep(PAUSE_MS);
    }
  }
}

function isFolder(path: string): boolean {
  try {
    return Deno.statSync(path).isDirectory;
  } catch {
    return false;
  }
}

/** A symlink takes a privilege. A junction takes none, but leads only to a folder, and by its full path. */
export function symlinkOnWindows(target: string, path: string): void {
  const whole = resolve(dirname(path), target).replaceAll("/", "\\");
  try {
    Deno.symlinkSync(target.replaceAll("/", "\\"), path, { type: isFolder(whole) ? "dir" : "file" });
  } catch (error) {
    if (!isSystemError(error) || !error.message.includes("(os error 1314)")) throw error;
    if (isFolder(whole)) return Deno.symlinkSync(whole, path, { type: "junction" });
    throw new WtError(`Windows does not let you make the symlink ${path}`, "Turn on Developer Mode, then try again.");
  }
}
