import { type Git, GitError } from "./git.ts";

const KEY_NOT_SET = 5;

/** True in a repository that `wt clone` made: a folder with a bare `.git`, and the worktrees beside that. */
export const CLONE_LAYOUT_KEY = "worktrunk.clone-layout";

/** Git's config, read once and kept in step with wt's own writes. Keys are spelled as `git config --list` does. */
export class GitConfig {
  private constructor(private readonly values: Map<string, string[]>) {}

  static async read(git: Git): Promise<GitConfig> {
    const values = new Map<string, string[]>();
    for (const entry of await git.fields(["config", "--list", "-z"])) {
      const end = entry.indexOf("\n");
      const [key, value] = end < 0 ? [entry, "true"] : [entry.slice(0, end), entry.slice(end + 1)];
      values.set(key, [...values.get(key) ?? [], value]);
    }
    return new GitConfig(values);
  }

  get(key: string): string | undefined {
    return this.values.get(key)?.at(-1);
  }

  all(key: string): string[] {
    return this.values.get(key) ?? [];
  }

  isTrue(key: string): boolean {
    return /^(true|yes|on|1)$/i.test(this.get(key) ?? "");
  }

  keys(): string[] {
    return [...this.values.keys()];
  }

  /** The variables of exactly this section, so `branch.a` does not include those of the branch `a.b`. */
  section(name: string): Map<string, string> {
    const variables = new Map<string, string>();
    for (const [key, values] of this.values) {
      if (key.lastIndexOf(".") === name.length && key.startsWith(name)) {
        variables.set(key.slice(name.length + 1), values.at(-1) ?? "");
      }
    }
    return variables;
  }

  async set(git: Git, key: string, ...[first = "", ...more]: string[]): Promise<void> {
    await git.run(["config", "--local", "--replace-all", "--", key, first]);
    for (const value of more) await git.run(["config", "--local", "--add", "--", key, value]);
    this.values.set(key, [first, ...more]);
  }

  async unset(git: Git, key: string): Promise<void> {
    const args = ["config", "--local", "--unset-all", "--", key];
    const result = await git.attempt(args);
    if (result.code !== 0 && result.code !== KEY_NOT_SET) throw new GitError(args, result);
    this.values.delete(key);
  }
}
