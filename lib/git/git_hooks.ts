// Git's own hooks, for the commits and checkouts that wt makes with plumbing, which runs none.
import { reportOutput } from "../system/host.ts";
import { join } from "../system/path.ts";
import type { Env, RunResult } from "../system/process.ts";
import { isExecutable } from "../system/programs.ts";
import type { Git } from "./git.ts";
import type { Repo } from "./repository.ts";
import type { Worktree } from "./worktrees.ts";

export interface HookCall {
  args?: string[];
  env?: Env;
  input?: string;
}

/** The hooks that apply in one worktree. */
export class GitHooks {
  private constructor(private readonly repo: Repo, private readonly git: Git, private readonly folder: string) {}

  static async of(repo: Repo, worktree: Worktree): Promise<GitHooks> {
    const git = repo.git.at(worktree.path);
    const usual = repo.config.get("core.hookspath") === undefined && !repo.config.isTrue("extensions.worktreeconfig");
    const folder = usual
      ? join(repo.commonDir, "hooks")
      : await git.uninterruptible().text(["rev-parse", "--path-format=absolute", "--git-path", "hooks"]);
    return new GitHooks(repo, git, folder);
  }

  /** The hook's program, if it has one. */
  fileOf(name: string): string | undefined {
    return isExecutable(join(this.folder, name)) ? join(this.folder, name) : undefined;
  }

  has(name: string): boolean {
    const { config } = this.repo;
    // Newer versions of git also take hooks from their config.
    return this.fileOf(name) !== undefined ||
      config.keys().some((key) => /^hook\..+\.event$/.test(key) && config.all(key).includes(name));
  }

  /** Shows what a hook prints. If it fails, returns that instead. */
  async run(name: string, call: HookCall = {}): Promise<string | undefined> {
    const result = this.has(name) ? await this.start(name, call) : undefined;
    const output = `${result?.stdout ?? ""}${result?.stderr ?? ""}`.trim();
    if (result?.code) return output || `exit code ${result.code}`;
    reportOutput(this.repo.host, output);
    return undefined;
  }

  /** For hooks that come after the fact. */
  async runOrWarn(name: string, call: HookCall = {}): Promise<void> {
    const failure = await this.run(name, call);
    if (failure) this.repo.host.report({ kind: "warning", message: `Git's ${name} hook failed: ${failure}` });
  }

  private start(name: string, { args = [], env, input }: HookCall): Promise<RunResult> | undefined {
    const options = { env, input, once: true, mayLinger: true };
    if (input === undefined) return this.git.attempt(["hook", "run", "--ignore-missing", name, "--", ...args], options);
    // Before git 2.40, `git hook run` cannot give a hook its input.
    const program = this.fileOf(name);
    const config = { "alias.wt-hook": '!exec "$WT_GIT_HOOK"' };
    if (program === undefined) return undefined;
    return this.git.attempt(["wt-hook", ...args], { ...options, config, env: { ...env, WT_GIT_HOOK: program } });
  }
}
