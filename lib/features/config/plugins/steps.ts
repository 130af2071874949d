import { WtError } from "../../../system/errors.ts";
import { readText, removeTree, writeAtomically } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import type { Settings } from "./settings.ts";

/** One change to one file. */
export interface Step {
  action: "write" | "delete";
  path: string;
  description: string;
  apply(): void;
}

/** How a program is wired to wt. `place` is its folder of settings. */
export interface Installer {
  planInstall(place: string, host: Host): Step[];
  planUninstall(place: string, host: Host): Step[];
}

export function writing(path: string, text: string, host: Host): Step[] {
  if (readText(path) === text) return [];
  const description = `Write ${host.showPath(path)}`;
  return [{ action: "write", path, description, apply: () => writeAtomically(path, text) }];
}

/** The program may save a setting while the user reads the plan. */
export function settingsStep(settings: Settings, description: string, action: Step["action"] = "write"): Step {
  const { path } = settings;
  return {
    action,
    path,
    description,
    apply(): void {
      if (readText(path) !== settings.original) throw new WtError(`${path} changed in the meantime`, "Run this again.");
      if (action === "write") writeAtomically(path, settings.text);
      else removeTree(path);
    },
  };
}

/** Saves the settings or, if they are empty and `mayDelete`, deletes their file. A symlink is the user's, and stays. */
export function withdrawal(settings: Settings, what: string, mayDelete: boolean, host: Host): Step {
  const shown = host.showPath(settings.path);
  return mayDelete && settings.isEmpty && !Deno.lstatSync(settings.path).isSymlink
    ? settingsStep(settings, `Delete ${shown}, which holds nothing else`, "delete")
    : settingsStep(settings, `Remove ${what} from ${shown}`);
}
