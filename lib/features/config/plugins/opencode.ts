import { WtError } from "../../../system/errors.ts";
import { readText, removeTree } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { join } from "../../../system/path.ts";
import source from "./opencode_plugin.js" with { type: "text" };
import { type Step, writing } from "./steps.ts";
import { WIRINGS } from "./wired.ts";

const { file, sign } = WIRINGS.opencode;

export function planInstall(place: string, host: Host): Step[] {
  const path = join(place, file);
  const present = readText(path);
  if (present === undefined || sign.test(present)) return writing(path, source, host);
  throw new WtError(`${host.showPath(path)} is not wt's plugin`, "Give that file another name, then run this again.");
}

export function planUninstall(place: string, host: Host): Step[] {
  const path = join(place, file);
  if (!sign.test(readText(path) ?? "")) return [];
  return [{ action: "delete", path, description: `Delete ${host.showPath(path)}`, apply: () => removeTree(path) }];
}
