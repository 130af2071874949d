import type { Config } from "../config/config.ts";
import type { Session } from "../config/session.ts";
import type { HookType } from "../config/settings.ts";
import type { Variables } from "../config/template/engine.ts";
import type { Subject } from "../config/template/variables.ts";
import { startInBackground } from "../system/background.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import type { BackgroundHook, HookJob } from "./background.ts";
import { checkSyntax, checkVariables } from "./check.ts";
import {
  type ApprovedSetting,
  type AuthoredScript,
  hookScripts,
  mentions,
  scriptTexts,
  settingTexts,
} from "./scripts.ts";

export function runsInBackground(config: Config, type: HookType): boolean {
  return type === "post-create" || type === "post-merge"
    ? config.follows("background-hooks")
    : type.startsWith("post-");
}

/** One script for each author, so that a failure stops the rest of theirs. */
function joined(scripts: AuthoredScript[]): AuthoredScript[] {
  return [...Map.groupBy(scripts, ({ author }) => author)]
    .map(([author, own]) => ({ author, form: "steps", steps: own.flatMap(({ steps }) => steps) }));
}

/** A blocking hook ran and failed. Its code becomes wt's. */
export class HookFailed extends WtError {}

/** What a hook is about, and where it runs. */
export interface Occasion {
  subject: Subject;
  /** Default: the subject's worktree. */
  cwd?: string;
  /** Beside or instead of those that describe the subject. */
  variables?: Variables;
  env?: Env;
  /** The hook never gets wt's own stdin. */
  unattended?: boolean;
}

export interface HookRequest {
  types: readonly HookType[];
  /** The project's settings that the operation will use. They pass the gate with its hooks. */
  settings?: readonly ApprovedSetting[];
}

/** What an operation may run: fixed, and approved, before it changes anything. */
export class Hooks {
  private constructor(
    private readonly session: Session,
    private readonly scripts: Map<HookType, AuthoredScript[]>,
    private readonly settings: readonly ApprovedSetting[],
  ) {}

  static none(session: Session): Hooks {
    return new Hooks(session, new Map(), []);
  }

  /** `select` narrows a hook's scripts before anyone is asked about them. */
  static async approve(
    session: Session,
    { types, settings = [] }: HookRequest,
    select: (scripts: AuthoredScript[]) => AuthoredScript[] = (scripts) => scripts,
  ): Promise<Hooks> {
    const { config } = session;
    const all = types.map((type) => [type, select(hookScripts(config, type))] as const);
    const texts = [
      ...settings.flatMap((key) => settingTexts(config, key)),
      ...all.flatMap(([type, scripts]) => scriptTexts(type, scripts)),
    ];
    const allowed = texts.length === 0 || await (await import("./gate.ts")).requireApproval(session, texts);
    const usable = all.map(([type, scripts]) =>
      [type, scripts.filter(({ author }) => allowed || author === "user")] as const
    );
    for (const [type, scripts] of usable) await checkSyntax(session.repo, type, scripts);
    return new Hooks(session, new Map(usable), allowed ? settings : []);
  }

  /** Refuses a template that prints a variable which no hook has. */
  assertVariablesExist(): void {
    for (const [type, scripts] of this.scripts) checkVariables(type, scripts);
  }

  has(type: HookType): boolean {
    return Boolean(this.scripts.get(type)?.length);
  }

  /** The project's value for a setting, if it was asked for and allowed. */
  projectValue(key: ApprovedSetting): string | undefined {
    return this.settings.includes(key) ? this.session.config.projectValue(key) : undefined;
  }

  /** Runs a hook to its end. A failure is thrown, with `remedy` as its hint. */
  async run(type: HookType, occasion: Occasion, remedy?: string): Promise<void> {
    const [hook] = await this.prepare(type, occasion);
    if (!hook) return;
    const { repo, shell } = this.session;
    const { CommandFailed, runScripts } = await import("./runner.ts");
    const stdin = hook.stdin && (occasion.unattended ? "empty" : "own");
    await runScripts(repo, hook.scripts, { ...hook, stdin, env: { ...shell, ...occasion.env } }).catch((error) => {
      throw error instanceof CommandFailed ? new HookFailed(error.message, remedy, error.exitCode) : error;
    });
  }

  /** For hooks that come after the fact: a failure is a warning. */
  async runOrWarn(type: HookType, occasion: Occasion): Promise<void> {
    await this.run(type, occasion).catch((error) => {
      const { message, hint = `Run it again with \`wt hook ${type}\`.` } = expectedFailure(error);
      this.session.host.report({ kind: "warning", message, hint });
    });
  }

  /** Takes down a hook's variables now, for `launch` to use when their subject may be gone. */
  async prepare(type: HookType, { subject, cwd, variables }: Occasion): Promise<BackgroundHook[]> {
    if (!this.has(type)) return [];
    const { repo, config } = this.session;
    const scripts = this.scripts.get(type) ?? [];
    const [{ variablesFor }] = await Promise.all([import("../config/template/variables.ts"), repo.refresh()]);
    const all = { ...await variablesFor(repo, subject, mentions(scripts, "short_commit")), ...variables };
    return [{
      phase: type,
      scripts: config.follows("layers") ? joined(scripts) : scripts,
      stdin: config.follows("hook-stdin") ? "empty" : undefined,
      numbersLogs: config.follows("log-names"),
      variables: all,
      cwd: cwd ?? subject.path ?? repo.path,
    }];
  }

  launch(hooks: BackgroundHook[]): void {
    if (hooks.length === 0) return;
    const { repo, config, host } = this.session;
    const job: HookJob = { commandLine: host.commandLine, hooks, pathTemplate: config.get("worktree-path") };
    startInBackground("hooks", job, repo.path, repo.env);
    host.report({
      kind: "info",
      message: `Started ${hooks.map(({ phase }) => phase).join(" and ")} in the background`,
      hint: "`wt config state logs` lists the output.",
    });
  }

  /** Starts hooks that outlive wt and the terminal. */
  async start(types: readonly HookType[], occasion: Occasion): Promise<void> {
    this.launch((await Promise.all(types.map((type) => this.prepare(type, occasion)))).flat());
  }
}
