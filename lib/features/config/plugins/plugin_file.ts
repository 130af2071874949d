// OpenCode and pi load each script in a folder, so their plugin is one file.
import { WtError } from "../../../system/errors.ts";
import { readText, removeTree } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { join } from "../../../system/path.ts";
import { type Installer, type Step, writing } from "./steps.ts";
import { WIRINGS } from "./wired.ts";

export function fileInstaller(program: "opencode" | "pi", source: string): Installer {
  const { file, sign } = WIRINGS[program];
  return {
    planInstall(place: string, host: Host): Step[] {
      const path = join(place, file);
      const present = readText(path);
      if (present === undefined || sign.test(present)) return writing(path, source, host);
      throw new WtError(
        `${host.showPath(path)} is not wt's plugin`,
        "Give that file another name, then run this again.",
      );
    },
    planUninstall(place: string, host: Host): Step[] {
      const path = join(place, file);
      if (!sign.test(readText(path) ?? "")) return [];
      return [{ action: "delete", path, description: `Delete ${host.showPath(path)}`, apply: () => removeTree(path) }];
    },
  };
}
