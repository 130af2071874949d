import assert from "node:assert/strict";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const PROJECT = fileURLToPath(new URL("../..", import.meta.url)).replace(/\/$/, "");

/** Deno's cache is shared with the test run, since a throwaway HOME would have to download the packages again. */
const DENO_DIR: string = Deno.env.get("DENO_DIR") ??
  JSON.parse(
    new TextDecoder().decode(new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout),
  )
    .denoDir;

export const WT_FROM_SOURCE = [
  Deno.execPath(),
  "run",
  "-A",
  "--no-config",
  "--no-lock",
  "--quiet",
  join(PROJECT, "cli.ts"),
];
const WT = Deno.env.has("WT_TEST_PROGRAM") ? [Deno.env.get("WT_TEST_PROGRAM") ?? ""] : WT_FROM_SOURCE;

/** Whether to try every case where the default suite tries a sample, as `deno task thorough` does. */
export const THOROUGH = Boolean(Deno.env.get("WT_TEST_THOROUGH"));

export interface Result {
  code: number;
  stdout: string;
  stderr: string;
}

export interface Options {
  /** Default: the repository's main checkout. */
  cwd?: string;
  env?: Record<string, string>;
  input?: string;
}

export function quote(word: string) {
  return `'${word.replaceAll("'", `'\\''`)}'`;
}

export function exists(path: string) {
  try {
    Deno.lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

export function read(path: string) {
  return Deno.readTextFileSync(path);
}

export function write(path: string, content: string | Uint8Array, mode?: number) {
  Deno.mkdirSync(dirname(path), { recursive: true });
  Deno.writeFileSync(path, typeof content === "string" ? new TextEncoder().encode(content) : content, { mode });
}

/** Waits for something that happens in the background. The limit only keeps a failure from hanging. */
export async function eventually<T>(what: string, probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + 30_000; Date.now() < deadline;) {
    const value = await probe();
    if (value) return value;
    await new Promise((resume) => setTimeout(resume, 40));
  }
  assert.fail(`never happened: ${what}`);
}

export function findProgram(name: string) {
  return (Deno.env.get("PATH") ?? "").split(":").map((folder) => join(folder, name)).find(exists);
}

/** A throwaway HOME with `wt` on PATH and a repository, `repo`, that has one commit on `main`. */
export class Sandbox {
  /** Where sandboxes are made. Default: among the temporary files. */
  static parent?: string;
  readonly root = Deno.realPathSync(Deno.makeTempDirSync({ dir: Sandbox.parent, prefix: "wt-test-" }));
  readonly home = join(this.root, "home");
  readonly bin = join(this.root, "bin");
  readonly repo = join(this.root, "repo");
  readonly userConfig = join(this.home, ".config/worktrunk/config.toml");
  readonly env: Record<string, string> = {
    HOME: this.home,
    PATH: `${this.bin}:${Deno.env.get("PATH")}`,
    TMPDIR: join(this.root, "tmp"),
    LANG: "C.UTF-8",
    TERM: "xterm-256color",
    XDG_CONFIG_DIRS: join(this.root, "etc"),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_ALLOW_PROTOCOL: "file",
    DENO_DIR,
    DENO_NO_UPDATE_CHECK: "1",
    ...Deno.env.has("WT_NO_PROC") ? { WT_NO_PROC: "1" } : {},
    ...Deno.env.has("NPM_CONFIG_REGISTRY") ? { NPM_CONFIG_REGISTRY: Deno.env.get("NPM_CONFIG_REGISTRY") } : {},
  };

  constructor() {
    Deno.mkdirSync(join(this.root, "tmp"));
    write(
      join(this.home, ".gitconfig"),
      "[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[gc]\nauto = 0\n",
    );
    this.program("wt", `exec ${WT.map(quote).join(" ")} "$@"`);
    this.git(["init", "-q", this.repo], this.root);
    this.commit(this.repo, { "README.md": "hello\n" }, "Start");
  }

  /** Puts a shell script on PATH. */
  program(name: string, script: string) {
    write(join(this.bin, name), `#!/bin/sh\n${script}\n`, 0o755);
  }

  private command(program: string, args: string[], options: Options, more: Deno.CommandOptions = {}) {
    const cwd = options.cwd ?? this.repo;
    const env = { ...this.env, PWD: cwd, ...options.env };
    return new Deno.Command(program, { args, cwd, env, clearEnv: true, stdout: "piped", stderr: "piped", ...more });
  }

  /** Starts a program in its own session, so it has no terminal and `-pid` is its process group. */
  start(program: string, args: string[], options: Options = {}) {
    const stdin = options.input === undefined ? "null" : "piped";
    const child = this.command(program, args, options, { stdin, detached: true }).spawn();
    if (options.input !== undefined) {
      const writer = child.stdin.getWriter();
      writer.write(new TextEncoder().encode(options.input)).then(() => writer.close()).catch(() => {});
    }
    return { pid: child.pid, result: child.output().then(decode) };
  }

  run(program: string, args: string[], options: Options = {}) {
    return this.start(program, args, options).result;
  }

  /** Runs wt, whatever the outcome. */
  tryWt(args: string[], options: Options = {}) {
    return this.run(join(this.bin, "wt"), args, options);
  }

  /** Runs wt and expects success. */
  async wt(args: string[], options: Options = {}) {
    const result = await this.tryWt(args, options);
    assert.equal(result.code, 0, `wt ${args.join(" ")} failed:\n${result.stderr}`);
    return result;
  }

  /** Runs wt and expects a clean refusal whose message matches. */
  async refuses(args: string[], message: RegExp, options: Options & { code?: number } = {}) {
    const result = await this.tryWt(args, options);
    assert.equal(result.code, options.code ?? 1, `wt ${args.join(" ")}:\n${result.stderr}`);
    assert.match(result.stderr, message);
    assert.doesNotMatch(result.stderr, /\n\s+at .*\.ts:\d+|Unexpected error/);
    return result;
  }

  async json(args: string[], options: Options = {}) {
    return JSON.parse((await this.wt([...args, "--format=json"], options)).stdout);
  }

  tryGit(args: string[], cwd = this.repo) {
    return decode(this.command("git", args, { cwd }).outputSync());
  }

  /** Runs git, expects success, and returns the output without its final newline. */
  git(args: string[], cwd = this.repo) {
    const result = this.tryGit(args, cwd);
    assert.equal(result.code, 0, `git ${args.join(" ")} failed:\n${result.stderr}`);
    return result.stdout.replace(/\n$/, "");
  }

  /** The commit a revision names, or `undefined`. */
  sha(revision: string, cwd = this.repo) {
    return this.tryGit(["rev-parse", "-q", "--verify", revision], cwd).stdout.trim() || undefined;
  }

  /** Writes files (`null` deletes), commits everything, and returns the commit. */
  commit(cwd: string, files: Record<string, string | null>, message = `Change ${Object.keys(files).join(", ")}`) {
    for (const [name, content] of Object.entries(files)) {
      if (content === null) Deno.removeSync(join(cwd, name));
      else write(join(cwd, name), content);
    }
    this.git(["add", "-A"], cwd);
    this.git(["commit", "-q", "--allow-empty", "-m", message], cwd);
    return this.git(["rev-parse", "HEAD"], cwd);
  }

  /** Where wt puts a branch's worktree by default. */
  pathOf(branch: string) {
    return `${this.repo}.${branch.replaceAll("/", "-")}`;
  }

  /** Adds a branch and its worktree with git alone, with one commit if files are given. */
  worktree(branch: string, files?: Record<string, string | null>) {
    const path = this.pathOf(branch);
    this.git(["worktree", "add", "-q", "-b", branch, path, "main"]);
    if (files) this.commit(path, files);
    return path;
  }

  /** Adds a bare repository as `origin`, with `main` pushed and tracked. */
  origin() {
    const path = resolve(this.root, "origin.git");
    this.git(["init", "-q", "--bare", path]);
    this.git(["remote", "add", "origin", path]);
    this.git(["push", "-q", "-u", "origin", "main"]);
    return path;
  }

  /** Puts a script in front of the real git. It sees git's arguments, and `$GIT` is the real one. */
  interceptGit(script: string) {
    this.program("git", `GIT=${quote(findProgram("git") ?? "git")}\n${script}\nexec "$GIT" "$@"`);
  }

  async dispose() {
    // A background clean-up may still be writing.
    await eventually(
      "the sandbox is deleted",
      () => Deno.remove(this.root, { recursive: true }).then(() => true, () => false),
    );
  }
}

function decode(output: Deno.CommandOutput): Result {
  const decoder = new TextDecoder();
  return { code: output.code, stdout: decoder.decode(output.stdout), stderr: decoder.decode(output.stderr) };
}

/** A test in a fresh sandbox. It is reported as skipped when a program or path that it `needs` is missing. */
export function test(name: string, body: (box: Sandbox) => unknown, options: { needs?: string[] } = {}) {
  const missing = options.needs?.filter((need) => !(need.startsWith("/") ? exists(need) : findProgram(need))) ?? [];
  Deno.test({
    name: missing.length > 0 ? `${name} (skipped: no ${missing.join(", ")})` : name,
    ignore: missing.length > 0,
    sanitizeOps: false,
    sanitizeResources: false,
    async fn() {
      const box = new Sandbox();
      try {
        await body(box);
      } finally {
        await box.dispose();
      }
    },
  });
}
