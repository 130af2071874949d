// Two copies of one world, one for each program. Each takes its turn at the same path, so paths and their hashes agree.
import { dirname, join, resolve } from "node:path";
import { read, type Result, type Sandbox, write } from "../support/sandbox.ts";
import { type Facts, readFacts, SURVEY } from "./facts.ts";

export const WORKTRUNK = Deno.env.get("WT_TEST_WORKTRUNK");
const NEW_GIT = Deno.env.get("WT_TEST_NEW_GIT");

/** For a test's options: it is skipped, saying so, without a Worktrunk. */
export const NEEDS_WORKTRUNK = { needs: [WORKTRUNK ? resolve(WORKTRUNK) : "Worktrunk in WT_TEST_WORKTRUNK"] };

export type Side = "theirs" | "ours";

/** One command of a story. */
export interface Step {
  /** Such as `step prune`. */
  name: string;
  /** Shell text for what the user does first. */
  prelude?: string;
  cwd: string;
  args: string[];

  /** Its stdout is data, which has to agree to the byte. */
  printsData?: boolean;
}

export interface Outcome extends Result {
  facts: Facts;
  /** The lines that hooks and aliases logged. */
  notes: string[];
  /** Where the shell was sent. */
  cd: string;
}

// Whatever the command leaves running inherits descriptor 9, so the pipe ends only when all of that has.
const RUN_AND_SETTLE = `{ cd "$1"; shift; wt "$@" 9>&1 >"$OUT/stdout" 2>"$OUT/stderr"; echo $? >"$OUT/code"; } | cat`;

const OUTPUTS = ["code", "stdout", "stderr", "notes", "cd"];

export class Twins {
  readonly world: string;
  private readonly out: string;
  private turns = 0;

  constructor(private readonly box: Sandbox) {
    this.world = join(box.root, "world");
    this.out = join(box.root, "out");
    Deno.mkdirSync(dirname(this.programOf("theirs")));
    Deno.symlinkSync(resolve(WORKTRUNK ?? ""), this.programOf("theirs"));
    box.program("note", `printf '%s\\n' "$* ran_in=$(pwd -P)" >>"$OUT/notes"`);
    box.program("llm", "cat >/dev/null; echo 'Say what changed'");
    // Worktrunk waits a second before it deletes a folder, for a shell to leave it.
    box.program("sleep", `PATH=/usr/bin:/bin exec sleep 0.1`);
  }

  programOf(side: Side): string {
    return side === "ours" ? join(this.box.bin, "wt") : join(this.box.root, "worktrunk/wt");
  }

  envOf(side: Side): Record<string, string> {
    const date = `${1_700_100_000 + this.turns * 60} +0000`;
    return {
      PATH: [dirname(this.programOf(side)), ...NEW_GIT ? [NEW_GIT] : [], this.box.env.PATH].join(":"),
      HOME: join(this.world, "home"),
      WORLD: this.world,
      OUT: this.out,
      NO_COLOR: "1",
      WORKTRUNK_SYSTEM_CONFIG_PATH: join(this.world, "home/system.toml"),
      GIT_AUTHOR_DATE: date,
      GIT_COMMITTER_DATE: date,
      GIT_EDITOR: "true",
      WORKTRUNK_DIRECTIVE_CD_FILE: join(this.out, "cd"),
      ...side === "ours" ? { WORKTRUNK_COMPAT: "worktrunk" } : {},
    };
  }

  private shell(side: Side, script: string, ...args: string[]): Promise<Result> {
    return this.box.run("/bin/sh", ["-c", script, "sh", ...args], { cwd: this.world, env: this.envOf(side) });
  }

  /** Makes the world with a shell script, and then its twins. */
  async build(script: string): Promise<Facts> {
    Deno.mkdirSync(this.world);
    const built = await this.shell(
      "ours",
      `set -e; {\n${script}\n} >&2; cp -a "$WORLD" "$WORLD.theirs"; set +e; ${SURVEY}`,
    );
    if (built.code !== 0) throw new Error(`The world was not built:\n${script}\n${built.stderr}`);
    const facts = readFacts(this.world, built.stdout);
    Deno.renameSync(this.world, `${this.world}.ours`);
    return facts;
  }

  async play(step: Step): Promise<Record<Side, Outcome>> {
    this.turns++;
    return { theirs: await this.playOn("theirs", step), ours: await this.playOn("ours", step) };
  }

  private async playOn(side: Side, { prelude = ":", cwd, args }: Step): Promise<Outcome> {
    Deno.renameSync(`${this.world}.${side}`, this.world);
    for (const name of OUTPUTS) write(join(this.out, name), "");

    const survey = await this.shell(side, `${prelude} >&2\n${RUN_AND_SETTLE}\n${SURVEY}`, cwd, ...args);
    const [code, stdout = "", stderr = "", notes = "", cd = ""] = OUTPUTS.map((name) => read(join(this.out, name)));
    const facts = readFacts(this.world, survey.stdout);
    Deno.renameSync(this.world, `${this.world}.${side}`);
    return { code: Number(code), stdout, stderr, facts, notes: notes.split("\n").filter(Boolean), cd: cd.trim() };
  }
}
