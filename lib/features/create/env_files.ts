import type { Session } from "../../config/session.ts";
import { primaryWorktree } from "../../git/default_branch.ts";
import { hookScripts } from "../../hooks/scripts.ts";
import { exists } from "../../system/files.ts";
import { join } from "../../system/path.ts";

const ENV_FILE = ".env";

/** A project seldom runs without its `.env`, which git does not bring along. */
export async function mentionMissingEnv({ repo, config, host }: Session, path: string): Promise<void> {
  const primary = await primaryWorktree(repo);
  if (!primary || !exists(join(primary.path, ENV_FILE)) || exists(join(path, ENV_FILE))) return;
  // A hook in the background may still be bringing it.
  const hooks = JSON.stringify(
    ["post-create" as const, "post-start" as const].map((type) => hookScripts(config, type)),
  );
  if (/copy-ignored|\.env\b/.test(hooks)) return;
  if ((await repo.git.at(primary.path).attempt(["check-ignore", "--quiet", ENV_FILE])).code !== 0) return;
  host.report({
    kind: "info",
    message: `${host.showPath(primary.path)} has an ignored ${ENV_FILE} that the new worktree lacks`,
    hint: "Run `wt step copy-ignored` there to copy it with the other ignored files, or make that a pre-start hook.",
  });
}
