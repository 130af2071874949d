// Nushell runs nothing in a folder that is gone, and Worktrunk's function for it runs more before it changes directory.
import { ignoringSystemErrors } from "../../../system/checked_file.ts";
import { exists, makeFolder } from "../../../system/files.ts";
import { ancestors } from "../../../system/path.ts";
import type { Env } from "../../../system/process.ts";

/** Puts an empty folder where the shell is, for a second. Whatever is written there meanwhile stays. */
export function lendFoothold(shellFolder: string, env: Env): void {
  const missing = [shellFolder, ...ancestors(shellFolder)].filter((folder) => !exists(folder));
  if (missing.length === 0) return;
  ignoringSystemErrors(() => {
    makeFolder(shellFolder);
    const args = ["-c", 'sleep 1; rmdir "$@"', "sh", ...missing];
    const streams = { stdin: "null", stdout: "null", stderr: "null" } as const;
    new Deno.Command("sh", { args, cwd: "/", env, clearEnv: true, detached: true, ...streams }).spawn().unref();
  });
}
