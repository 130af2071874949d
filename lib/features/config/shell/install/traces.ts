import { type Shell, SHELLS } from "../../../../shell/shells.ts";
import { hasWorktrunkHeader } from "../../../../shell/worktrunk.ts";
import type { Host } from "../../../../system/host.ts";
import { join } from "../../../../system/path.ts";
import type { Env } from "../../../../system/process.ts";
import { textOf } from "./content.ts";
import { autoloads } from "./loaders.ts";
import { usualPlace } from "./places.ts";
import { autoloadedFiles, loadersIn } from "./worktrunk.ts";

/** The files in the shells' usual places that hold something of Worktrunk's. */
export function worktrunkShellFiles(env: Env): string[] {
  if (!env.HOME && !env.USERPROFILE) return [];
  return SHELLS.flatMap((shell) => {
    const place = usualPlace(shell, env);
    return autoloads(shell) ? autoloadedFiles(shell, place) : [place];
  }).filter((path) => {
    const text = textOf(path);
    return hasWorktrunkHeader(text) || loadersIn(text).some(({ byWorktrunk }) => byWorktrunk);
  });
}

/** The shell's usual start-up file, as shown to the user, if it has a line that would load the function. */
export function fileWithLoader(shell: Shell, env: Env, host: Host): string | undefined {
  if (!env.HOME && !env.USERPROFILE) return undefined;
  const place = usualPlace(shell, env);
  const file = shell === "fish" ? join(place, "config.fish") : place;
  return /^[^#\n]* config shell init /m.test(textOf(file)) ? host.showPath(file) : undefined;
}
