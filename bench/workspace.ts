import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Argv, type Place, run, shell } from "./process.ts";

/** A throwaway HOME with an installed wt. Commands run in the repository, `cwd`. */
export interface Workspace extends Place {
  root: string;
  wt: string;
  /** An empty script, on the Deno that wt runs on. */
  emptyScript: Argv;
  /** A folder with a `git` that adds a line to the file `$GIT_CALLS` for each call. */
  countingGit: string;
}

const GIT_CONFIG = `[user]
name = Bench
email = bench@example.com
[gc]
auto = 0
[maintenance]
auto = false
`;

/** What most users have: a few preferences, no hooks, the default path. */
const USER_CONFIG = `[commit]
stage = "all"

[merge]
squash = true
remove = true

[list]
full = false

[aliases]
up = "git fetch --all --prune"
`;

async function installInto(prefix: string): Promise<void> {
  // The installer keeps the user's variables, to find the registry and Deno's package cache.
  const installer = fileURLToPath(new URL("../install.sh", import.meta.url));
  await run(["sh", installer, "--prefix", prefix], { cwd: Deno.cwd(), env: Deno.env.toObject() });
}

/** With `peer`, that program stands in for this wt. */
export async function createWorkspace(root: string, peer?: string): Promise<Workspace> {
  const home = join(root, "home");
  const prefix = join(root, "prefix");
  const env = {
    HOME: home,
    PATH: Deno.env.get("PATH") ?? "",
    LANG: "C.UTF-8",
    GIT_CONFIG_NOSYSTEM: "1",
    DENO_DIR: join(root, "deno"),
    DENO_NO_UPDATE_CHECK: "1",
    // As under the shell function.
    WORKTRUNK_DIRECTIVE_CD_FILE: join(root, "cd"),
    WT_TMUX_SOCKET: join(root, "tmux"),
    ROOT: root,
    CORES: String(navigator.hardwareConcurrency),
  };
  write(join(home, ".gitconfig"), GIT_CONFIG);
  write(join(home, ".config/worktrunk/config.toml"), USER_CONFIG);
  write(env.WORKTRUNK_DIRECTIVE_CD_FILE, "");
  write(join(root, "empty.ts"), "");

  if (!peer) await installInto(prefix);

  const git = await run(shell("command -v git"), { cwd: root, env });
  write(join(root, "counting/git"), `#!/bin/sh\necho >>"$GIT_CALLS"\nexec '${git}' "$@"\n`, 0o755);
  return {
    root,
    cwd: join(root, "repo"),
    env,
    wt: peer ?? join(prefix, "bin/wt"),
    emptyScript: [join(prefix, "share/wt/current/deno"), "run", "--no-config", join(root, "empty.ts")],
    countingGit: join(root, "counting"),
  };
}

function write(path: string, content: string, mode?: number): void {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeTextFileSync(path, content, { mode });
}
