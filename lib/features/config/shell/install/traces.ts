import { SHELLS } from "../../../../shell/shells.ts";
import { hasWorktrunkHeader } from "../../../../shell/worktrunk.ts";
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
