import { isSystemError } from "../../../../system/errors.ts";
import { exists, moveToBackup, realPath, unlessMissing, writeAtomically } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { contentOf, isWrittenByInstall, textOf } from "./content.ts";
import { withLine, withoutLine, withoutLines } from "./rc_line.ts";

/** Something that has to be left to the user. */
export interface Obstacle {
  problem: string;
  remedy: string;
}

/** One change to one file. */
export interface Change {
  /** As an order, for the preview. */
  summary: string;
  /** The lines concerned. */
  preview?: string;
  /** Makes the change, and says what it did. It reads the file anew, since the user may have been slow to answer. */
  apply(): string;
}

export type Step = Change | Obstacle;

/** Renaming over a file ignores its permissions, and so does root, so they are checked here. */
function whyUntouchable(path: string): string | undefined {
  try {
    const info = unlessMissing(() => Deno.statSync(path));
    if (!info) return undefined;
    if (!info.isFile) return "is not a regular file";
    if (((info.mode ?? 0o200) & 0o200) === 0) return "is read-only";
    Deno.openSync(path, { read: true, write: true }).close();
    return undefined;
  } catch (error) {
    if (isSystemError(error)) return "cannot be opened for writing";
    throw error;
  }
}

/** The change, or its remedy by hand where the file must be left alone. */
function guarded(path: string, host: Host, remedy: string, change: Change): Step {
  const reason = whyUntouchable(path);
  return reason ? { problem: `${host.showPath(path)} ${reason}, so it is left alone`, remedy } : change;
}

/** A symlink is the user's, and stays even when the file behind it goes. */
function replaceContent(path: string, content: Uint8Array | string | undefined): void {
  if (content === undefined) Deno.removeSync(realPath(path));
  else writeAtomically(path, content);
}

function editContent(path: string, edit: (content: Uint8Array | undefined) => Uint8Array | undefined): void {
  replaceContent(path, edit(unlessMissing(() => Deno.readFileSync(path))));
}

export function addLine(path: string, line: string, commandName: string, host: Host): Step {
  return guarded(path, host, `Add this line to it by hand:\n${line}`, {
    summary: `Add a line to ${host.showPath(path)}`,
    preview: line,
    apply(): string {
      editContent(path, (content) => withLine(withoutLine(content, commandName), line, commandName));
      return `Added a line to ${host.showPath(path)}`;
    },
  });
}

export function removeLine(path: string, commandName: string, host: Host): Step {
  const shown = host.showPath(path);
  const goes = withoutLine(contentOf(path), commandName) === undefined;
  return guarded(path, host, `Delete the line marked "Added by ${commandName} config shell install" by hand.`, {
    summary: goes
      ? `Remove ${shown}, which holds only the line that install added`
      : `Remove install's line from ${shown}`,
    apply(): string {
      editContent(path, (content) => withoutLine(content, commandName));
      return `Removed install's line from ${shown}`;
    },
  });
}

/** For lines that another installer, or the user, wrote. */
export function removeLines(path: string, goes: (line: string) => boolean, host: Host): Step {
  const preview = textOf(path).split(/\r?\n/).filter(goes).join("\n");
  return guarded(path, host, `Delete this from it by hand:\n${preview}`, {
    summary: `Remove from ${host.showPath(path)}`,
    preview,
    apply(): string {
      editContent(path, (content) => content && withoutLines(content, goes));
      return `Removed what loaded the function from ${host.showPath(path)}`;
    },
  });
}

export function writeFile(path: string, content: string, host: Host): Step {
  return guarded(path, host, "Make it writable, then run this command again.", {
    summary: `${isWrittenByInstall(path) ? "Refresh" : exists(realPath(path)) ? "Replace" : "Create"} ${
      host.showPath(path)
    }`,
    apply(): string {
      replaceContent(path, content);
      return `Wrote ${host.showPath(path)}`;
    },
  });
}

export function removeFile(path: string, host: Host): Step {
  return guarded(path, host, "Delete it by hand.", {
    summary: `Remove ${host.showPath(path)}`,
    apply(): string {
      replaceContent(path, undefined);
      return `Removed ${host.showPath(path)}`;
    },
  });
}

const PREVIEW_LINES = 8;

export function retireFile(path: string, host: Host): Change {
  const lines = textOf(path).trimEnd().split("\n");
  return {
    summary: `Move ${host.showPath(path)} to a backup, since it would hide the new function`,
    preview: [...lines.slice(0, PREVIEW_LINES), ...lines.length > PREVIEW_LINES ? ["…"] : []].join("\n"),
    apply: () => `Moved ${host.showPath(path)} to ${host.showPath(moveToBackup(path))}`,
  };
}
