// Builds a world in a sandbox, and runs programs in it.
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { exists, findProgram, PROJECT, quote, type Sandbox, write } from "../support/sandbox.ts";
import { type Disturbance, planScript } from "./disturbances.ts";
import { MAIN, toBytes } from "./names.ts";

const HERE = join(PROJECT, "tests/laws");
const WT_HOOKS = ["pre-switch", "pre-start", "pre-commit", "pre-merge", "post-merge", "pre-remove"];
const GIT_HOOKS = [
  ...["pre-commit", "prepare-commit-msg", "commit-msg", "post-commit", "pre-merge-commit", "post-merge"],
  ...["pre-rebase", "post-rewrite", "post-checkout", "reference-transaction"],
];

function works(program: string, ...args: string[]) {
  return findProgram(program) !== undefined && new Deno.Command(program, { args }).outputSync().success;
}

export const HAS_GNU_TOOLS = works("find", "/dev/null", "-printf", "") && works("env", "--default-signal=INT", "true");

const AS_USER = ["unshare", "--map-user=1000", "--map-group=1000"];
const AS_ROOT = ["unshare", "--map-root-user"];
/** Permissions must bind wt, and must not bind the oracle. */
export const CAN_RESTRICT = works("unshare", ...AS_USER.slice(1), "true");

/** Only keeps a run that hangs from holding up the others. */
const PATIENCE_MS = 120_000;

export interface Run {
  code: number;
  output: string;
}

export class Site {
  readonly world: string;
  /** The files through which the test talks to point.sh and writer.sh. */
  private readonly desk: string;
  private readonly points: string;

  constructor(private readonly box: Sandbox) {
    this.world = join(box.root, "world");
    this.desk = join(box.root, "desk");
    this.points = join(box.root, "points");
    for (const folder of [this.world, this.desk, this.points]) Deno.mkdirSync(folder);
    Object.assign(box.env, { LAW: this.desk, LAW_GIT: findProgram("git"), GIT_TEMPLATE_DIR: "" });
  }

  /** The bytes of a file on the desk. */
  note(name: string) {
    return exists(join(this.desk, name)) ? readFileSync(join(this.desk, name), "latin1") : "";
  }

  private setNote(name: string, bytes: string) {
    writeFileSync(join(this.desk, name), bytes, "latin1");
  }

  /** Runs a script of the test's own, which no permission stops. */
  async shell(bytes: string, cwd = this.world) {
    this.setNote("script", bytes);
    const [program = "", ...args] = [...CAN_RESTRICT && Deno.uid() !== 0 ? AS_ROOT : [], "sh", "-e"];
    const { code, stderr } = await this.box.run(program, [...args, join(this.desk, "script")], { cwd });
    assert.equal(code, 0, `a script of the test failed:\n${stderr}`);
  }

  async build(script: string, options: { hooks: boolean; budgetMb?: number }) {
    await this.shell(`umask 022\n. ${toBytes(quote(join(HERE, "edits.sh")))}\n${script}\n`);
    const link = (path: string) => (Deno.symlinkSync(join(HERE, "point.sh"), path), JSON.stringify(quote(path)));
    const config = options.budgetMb === undefined ? [] : [`undo.keep-ignored-mb = ${options.budgetMb}`];
    link(join(this.points, "git"));
    this.setNote("plan", "");
    if (options.hooks) {
      const hooks = join(this.world, MAIN, ".git/hooks");
      Deno.mkdirSync(hooks, { recursive: true });
      for (const name of GIT_HOOKS) link(join(hooks, name));
      for (const name of WT_HOOKS) config.push(`${name} = ${link(join(this.points, `wt-${name}`))}`);
      config.push(`commit.generation.command = ${link(join(this.points, "wt-message"))}`);
    }
    write(this.box.userConfig, config.map((line) => `${line}\n`).join(""));
  }

  /**
   * Runs a program as a user would, and waits for all that it started, such as a clean-up or an orphaned git: each
   * inherits descriptor 9, so the output does not end before they do.
   */
  async run(words: string[], folder = MAIN, env: Record<string, string> = {}): Promise<Run> {
    const launch = 'umask 022; echo $$ >"$LAW/pid"; exec env --default-signal=INT "$@" 2>&1 9>&1';
    const args = ["-c", launch, "sh", ...CAN_RESTRICT ? AS_USER : [], ...words];
    const { pid, result } = this.box.start("sh", args, { cwd: join(this.world, folder), env });
    const { promise: hung, reject } = Promise.withResolvers<never>();
    const timer = setTimeout(() => {
      reject(new Error(`${words.join(" ")} never ended`));
      new Deno.Command("sh", { args: ["-c", `kill -KILL -${pid}`] }).outputSync();
    }, PATIENCE_MS);
    const { code, stdout } = await Promise.race([result, hung]).finally(() => clearTimeout(timer));
    return { code, output: stdout };
  }

  private runThroughPoints(words: string[], folder: string) {
    this.setNote("points", "");
    return this.run(words, folder, { PATH: `${this.points}:${this.box.env.PATH}` });
  }

  /** Runs a command on a copy of the world, at the same path. Returns the points that it came to, in order. */
  async rehearse<Seen>(words: string[], folder: string, look: () => Promise<Seen>) {
    await this.shell("mv world original; cp -a original world", this.box.root);
    await this.runThroughPoints(words, folder);
    const points = this.note("points").split("\n").filter(Boolean).map((line) => line.replace(/ \d+$/, ""));
    const seen = await look();
    await this.shell("rm -rf world; mv original world", this.box.root);
    return { points, seen };
  }

  async runDisturbed(words: string[], folder: string, disturbance: Disturbance) {
    const { work } = disturbance;
    if (work) {
      const call = [work.deed, toBytes(join(this.world, work.folder)), work.path, work.line].map(quote).join(" ");
      this.setNote("writer", `. ${toBytes(quote(join(HERE, "writer.sh")))}\nwork ${call}\n`);
    }
    this.setNote("plan", planScript(disturbance));
    const run = await this.runThroughPoints(words, folder);
    this.setNote("plan", "");
    return run;
  }

  /** Lets a user who is not root delete the sandbox. */
  async unlock() {
    if (Deno.uid() !== 0) await this.shell("chmod -R u+rwX .", this.box.root);
  }
}
