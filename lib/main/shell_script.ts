import * as script from "../features/config/shell/script.ts";
import type { Shell } from "../shell/shells.ts";
import { ROOT } from "./commands.ts";

/** The script that `wt config shell init` prints: a function that lets wt change directory, and its completions. */
export function renderShellScript(shell: Shell, commandName: string = "wt"): string {
  return script.renderShellScript(ROOT, shell, commandName);
}
