import { DENO_RUN } from "./deno_flags.ts";
import { exists, temporaryRoot } from "./files.ts";
import { startDirectlyAndForget } from "./linux/child.ts";
import { isWindows } from "./path.ts";
import type { Env } from "./process.ts";
import { startHidden } from "./windows/background.ts";

/** The hidden command that picks a job up. */
export const BACKGROUND_COMMAND = "__background";

export type JobKind = "trash" | "hooks" | "ci" | "prompt";

/** The program and arguments that start this same `wt`, however it was installed. */
export function ownCommand(): [string, ...string[]] {
  const config = new URL("../../deno.json", import.meta.url);
  const configPath = decodeURIComponent(config.pathname).replace(/^\/(?=[A-Za-z]:)/, "");
  const settings = config.protocol === "file:" && exists(configPath)
    ? ["--config", configPath]
    : ["--no-config", "--no-lock"];
  // A build's chunks lie as deep as this module.
  const entry = new URL(import.meta.url.endsWith(".js") ? "../../start.js" : "../../cli.ts", import.meta.url);
  return [Deno.execPath(), ...DENO_RUN, ...settings, entry.href];
}

/** Starts a job in a `wt` that outlives this one and the terminal, and holds none of their pipes. */
export function startInBackground(kind: JobKind, job: unknown, cwd: string, env: Env): void {
  // A file, since arguments are short and other users can read them.
  const file = Deno.makeTempFileSync({ dir: temporaryRoot(), prefix: "wt-job-" });
  Deno.writeTextFileSync(file, JSON.stringify(job));
  const [program, ...args] = [...ownCommand(), BACKGROUND_COMMAND, kind, file];
  if (isWindows) return startHidden(program, args, cwd, env);
  if (startDirectlyAndForget({ program, args, cwd, env })) return;
  new Deno.Command(program, {
    args,
    cwd,
    env,
    clearEnv: true,
    detached: true,
    stdin: "null",
    stdout: "null",
    stderr: "null",
  })
    .spawn().unref();
}

export function takeJob(file: string): unknown {
  const job = JSON.parse(Deno.readTextFileSync(file));
  Deno.removeSync(file);
  return job;
}
