import type { Context, Input } from "../../../cli/command.ts";
import { projectConfigPath, userConfigPath } from "../../../config/paths.ts";
import { projectWorktree } from "../../../config/project_files.ts";
import { WtError } from "../../../system/errors.ts";
import { exists, makeFolder } from "../../../system/files.ts";
import { dirname } from "../../../system/path.ts";
import { prepareLocalConfig } from "./local.ts";
import type { CONFIG_CREATE } from "./spec.ts";
import LOCAL_EXAMPLE from "./examples/local.toml" with { type: "text" };
import PROJECT_EXAMPLE from "./examples/project.toml" with { type: "text" };
import USER_EXAMPLE from "./examples/user.toml" with { type: "text" };

async function projectPath(context: Context): Promise<string> {
  const { repo, config } = await context.openSession();
  if (repo.env.WORKTRUNK_PROJECT_CONFIG_PATH === "" && config.follows("exit-codes")) {
    throw new WtError("WORKTRUNK_PROJECT_CONFIG_PATH is empty, so it names no file", "Unset it, or give it a path.");
  }
  const worktree = await projectWorktree(repo);
  if (worktree) return projectConfigPath(worktree.path, repo.env);
  throw new WtError("The project config belongs in a worktree", "Go to one with `wt switch <branch>`.");
}

export async function run({ flags }: Input<typeof CONFIG_CREATE>, context: Context): Promise<void> {
  const [path, example] = flags.local
    ? [await prepareLocalConfig((await context.openSession()).repo), LOCAL_EXAMPLE]
    : flags.project
    ? [await projectPath(context), PROJECT_EXAMPLE]
    : [userConfigPath(await context.inputs()), USER_EXAMPLE];
  const shown = context.showPath(path);
  if (exists(path)) {
    return context.report({ kind: "info", message: `${shown} already exists`, hint: "See it with `wt config show`." });
  }
  makeFolder(dirname(path));
  Deno.writeTextFileSync(path, example, { createNew: true });
  context.report({ kind: "success", message: `Created ${shown}`, hint: "Uncomment the lines that you want." });
}
