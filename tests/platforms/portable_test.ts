// The other tests need `sh` and a Unix PATH. This one needs only Deno and git, so Windows can run it.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CLI = fileURLToPath(new URL("../../cli.ts", import.meta.url));

Deno.test("a branch is made, renamed, listed, merged and brought back", () => {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "wt-test-" }));
  const [repo, worktree] = [join(root, "repo"), join(root, "repo.Topic")];
  const inherited = Object.entries(Deno.env.toObject()).filter(([name]) => !/^(GIT|WORKTRUNK|WT)_/i.test(name));
  const env = {
    ...Object.fromEntries(inherited),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_CONFIG_GLOBAL: join(root, "gitconfig"),
    WORKTRUNK_CONFIG_PATH: join(root, "config.toml"),
    WORKTRUNK_SYSTEM_CONFIG_PATH: join(root, "config.toml"),
    ...Object.fromEntries(["CONFIG", "STATE", "DATA"].map((kind) => [`XDG_${kind}_HOME`, join(root, kind)])),
  };
  const run = (program: string, args: string[], cwd: string) => {
    const { code, stdout, stderr } = new Deno.Command(program, { args, cwd, env, clearEnv: true }).outputSync();
    assert.equal(code, 0, `${args.join(" ")} failed:\n${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  };
  const wt = (...args: string[]) => run(Deno.execPath(), ["run", "-A", "--no-config", "--no-lock", CLI, ...args], repo);
  try {
    Deno.writeTextFileSync(env.GIT_CONFIG_GLOBAL, "[user]\nname = Test\nemail = test@example.com\n");
    Deno.writeTextFileSync(env.WORKTRUNK_CONFIG_PATH, "");
    run("git", ["init", "-q", "-b", "main", repo], root);
    run("git", ["commit", "-q", "--allow-empty", "-m", "Start"], repo);

    wt("switch", "--create", "topic");
    wt("rename", "topic", "Topic");
    Deno.writeTextFileSync(join(worktree, "note"), "work");
    assert.match(wt("list"), /Topic/);
    wt("merge", "--branch", "Topic");
    assert.deepEqual([existsSync(join(repo, "note")), existsSync(worktree)], [true, false]);
    wt("undo", "--yes");
    assert.deepEqual([existsSync(join(repo, "note")), existsSync(join(worktree, "note"))], [false, true]);
  } finally {
    Deno.removeSync(root, { recursive: true });
  }
});
