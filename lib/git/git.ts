import { sleep } from "../system/async.ts";
import { fromBytes } from "../system/bytes.ts";
import { WtError } from "../system/errors.ts";
import type { Host, Report } from "../system/host.ts";
import {
  type Env,
  run,
  runBounded,
  type RunOptions,
  type RunResult,
  throwIfInterrupted,
  withoutVariables,
} from "../system/process.ts";
import { shellQuote } from "../system/text.ts";
import { anchorObjectStores, overlay } from "./object_stores.ts";

/** Git sets these for its aliases and hooks. Inherited, they would point every call at one worktree. */
const REPOSITORY_VARIABLES = [
  "GIT_DIR",
  "GIT_WORK_TREE",
  "GIT_IMPLICIT_WORK_TREE",
  "GIT_COMMON_DIR",
  "GIT_INDEX_FILE",
  "GIT_GRAFT_FILE",
  "GIT_SHALLOW_FILE",
  "GIT_NAMESPACE",
  "GIT_PREFIX",
  "GIT_CONFIG",
  "GIT_DIFF_OPTS",
  "GIT_LITERAL_PATHSPECS",
  "GIT_GLOB_PATHSPECS",
  "GIT_NOGLOB_PATHSPECS",
  "GIT_ICASE_PATHSPECS",
];

const LOCK_HELD = /\.lock': File exists|cannot lock references|could not lock config file .*File exists/;
/** What git says, having changed nothing, when another git is in its way for a moment. */
const CONTENTION = [
  LOCK_HELD,
  // A worktree's registration is half made, or vanished while it was being read.
  /failed to read '?.*\/worktrees\/[^/]+\/(commondir|locked|gitdir)/,
  /(Invalid path|could not create directory of) '.*\/worktrees(\/[^/]+)?': No such file/,
  // Deleting the last ref in a folder took the folder away from under a new one.
  /(cannot lock|cannot update the) ref .*(No such file or directory|unable to create directory)/,
];
const CONTENTION_WAIT_MS = 4000;
/** On a busy machine the time alone may allow too few. */
const FEWEST_ATTEMPTS = 5;
const MOST_PATHSPECS = 100;

/** The object store is the same for all worktrees, so it stays. A relative path to it starts at `cwd`. */
export function withoutRepositoryVariables(env: Env, cwd?: string): Env {
  return anchorObjectStores(withoutVariables(env, REPOSITORY_VARIABLES), cwd);
}

/** Naming paths saves git a pass over the whole index, until matching them costs more. None means all. */
export function asPathspecs(paths: readonly string[] = []): readonly string[] {
  return paths.length <= MOST_PATHSPECS && paths.every((path) => path.isWellFormed()) ? paths : [];
}

export interface GitOptions extends Pick<RunOptions, "input" | "inherit" | "mayLinger" | "signal" | "dialogue"> {
  env?: Env;
  /** Settings pinned for this call, whatever the user's config says. */
  config?: Record<string, string>;
  /** For calls that use the network: they get no terminal, and are ended after this long. */
  timeoutMs?: number;
  /** For calls that cannot simply be repeated when they meet another git's lock. */
  once?: boolean;
  /** The arguments name only hashes, so the question need not be asked twice. */
  pure?: boolean;
}

/** A call that has ended. Times are in milliseconds since wt started. */
export interface GitCall {
  line: string;
  directory: string;
  /** It was given input. */
  fed: boolean;
  began: number;
  ended: number;
  /** Absent if it gave no answer in time. */
  result?: RunResult;
}

/** How each call ended, for as long as someone keeps the report of its start. */
export const TRACED_CALLS: WeakMap<Report, GitCall> = new WeakMap();

export class GitError extends WtError {
  constructor(args: readonly string[], readonly result: RunResult) {
    const name = args.find((arg) => !arg.startsWith("-"));
    super(
      `git ${name} failed: ${result.stderr.trim().replace(/^(fatal|error): /, "") || `exit code ${result.code}`}`,
      LOCK_HELD.test(result.stderr)
        ? "Another git process holds a lock. Wait for it, or delete the .lock file if none is running."
        : "Run the command again with -v to see each git call.",
    );
  }
}

/** The deadline given to `Git.until` passed before git had answered. */
export class DeadlinePassed extends WtError {
  constructor() {
    super("git gave no answer in time");
  }
}

function isContention(result: RunResult): boolean {
  return result.code !== 0 && CONTENTION.some((pattern) => pattern.test(result.stderr));
}

/** Repeats a git call for as long as it is worth waiting for another git's lock. */
async function retryOnContention(attempt: () => Promise<RunResult>): Promise<RunResult> {
  const start = performance.now();
  for (let attempts = 1;; attempts++) {
    const result = await attempt();
    // By the clock, since git itself waits a second for packed-refs.lock each time.
    const waited = performance.now() - start;
    if (!isContention(result) || (waited > CONTENTION_WAIT_MS && attempts >= FEWEST_ATTEMPTS)) return result;
    await sleep(10 + Math.random() * Math.min(waited, 200));
  }
}

interface Manner {
  shielded?: boolean;
  deadline?: AbortSignal;
  /** The results of `pure` calls, shared by every `Git` of one opened repository. */
  answers: Map<string, RunResult>;
}

/** Starts git in one directory. Every git process of wt starts here. */
export class Git {
  private anywhere: Env | undefined;

  constructor(
    readonly directory: string,
    private readonly env: Env,
    private readonly host: Host,
    private readonly manner: Manner = { answers: new Map() },
  ) {}

  at(directory: string): Git {
    return new Git(directory, this.anywhere ??= withoutRepositoryVariables(this.env), this.host, this.manner);
  }

  withEnv(env: Env): Git {
    return new Git(this.directory, overlay(this.env, env), this.host, this.manner);
  }

  /** For steps that must not stop halfway, and for putting things back after Ctrl-C. */
  uninterruptible(): Git {
    return new Git(this.directory, this.env, this.host, { ...this.manner, shielded: true, deadline: undefined });
  }

  /** For calls that only read: at the deadline they are ended, with all that they started. */
  until(deadline: AbortSignal): Git {
    return new Git(this.directory, this.env, this.host, { ...this.manner, deadline });
  }

  /** Runs git and returns its result, whatever the exit code. */
  async attempt(args: readonly string[], options: GitOptions = {}): Promise<RunResult> {
    const key = options.pure ? args.join("\0") : undefined;
    const result = (key && this.manner.answers.get(key)) ||
      await (options.once ? this.spawn(args, options) : retryOnContention(() => this.spawn(args, options)));
    if (key && result.code === 0) this.manner.answers.set(key, result);
    return result;
  }

  async run(args: readonly string[], options?: GitOptions): Promise<RunResult> {
    const result = await this.attempt(args, options);
    if (result.code !== 0) throw new GitError(args, result);
    return result;
  }

  /** The output, without its final newline. */
  async text(args: readonly string[], options?: GitOptions): Promise<string> {
    return (await this.run(args, options)).stdout.replace(/\n$/, "");
  }

  async lines(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return (await this.run(args, options)).stdout.split("\n").filter((line) => line !== "");
  }

  /** The fields of NUL-terminated output. Names that are not UTF-8 keep their bytes. */
  async fields(args: readonly string[], options?: GitOptions): Promise<string[]> {
    return fromBytes((await this.run(args, options)).bytes).split("\0").slice(0, -1);
  }

  /** For questions that git answers with exit code 1 for "no": the output, or `undefined`. */
  async ask(args: readonly string[], options?: GitOptions): Promise<string | undefined> {
    const result = await this.attempt(args, options);
    if (result.code > 1) throw new GitError(args, result);
    return result.code === 0 ? result.stdout.replace(/\n$/, "") : undefined;
  }

  private async spawn(args: readonly string[], options: GitOptions): Promise<RunResult> {
    const { shielded, deadline } = this.manner;
    const stop = shielded ? undefined : this.host.signal;
    stop?.throwIfAborted();
    if (deadline?.aborted) throw new DeadlinePassed();
    const pinned = Object.entries(options.config ?? {}).flatMap(([key, value]) => ["-c", `${key}=${value}`]);
    const all = [...pinned, ...args];
    const line = `git ${all.map(shellQuote).join(" ")}`;
    const trace: Report = { kind: "trace", message: `${line}  [${this.directory}]` };
    this.host.report(trace);
    const began = performance.now();
    // English messages, so that lock contention can be recognised.
    const env = overlay(this.env, { LANGUAGE: "en", ...options.env });
    const endable = deadline && {
      detached: true,
      mayLinger: true,
      signal: AbortSignal.any([deadline, stop, options.signal].filter((signal) => signal !== undefined)),
    };
    const runOptions = { ...options, cwd: this.directory, env, detached: shielded, ...endable };
    const { timeoutMs } = options;
    const result = timeoutMs === undefined ? await run("git", all, runOptions) : await runBounded("git", all, {
      ...runOptions,
      env: { ...env, GIT_TERMINAL_PROMPT: "0", GCM_INTERACTIVE: "never", SSH_ASKPASS_REQUIRE: "never" },
      signal: stop,
      timeoutMs,
    });
    const fed = options.input !== undefined;
    TRACED_CALLS.set(trace, { line, directory: this.directory, fed, began, ended: performance.now(), result });
    if (!result) throw new WtError(`git ${args[0]} gave no answer in time`, "Check the network, then try again.");
    if (result.code !== 0) throwIfInterrupted(result, stop);
    if (deadline?.aborted) throw new DeadlinePassed();
    return result;
  }
}
