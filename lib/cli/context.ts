import type { Config } from "../config/config.ts";
import type { Session, SessionInputs } from "../config/session.ts";
import type { Repo } from "../git/repository.ts";
import { lazy } from "../system/async.ts";
import { ownEnvironment } from "../system/environment.ts";
import { asFailure, expectedFailure, messageOf, WtError } from "../system/errors.ts";
import { isDirectory, realPath } from "../system/files.ts";
import type { Host, Report } from "../system/host.ts";
import { logicalPathMapper } from "../system/logical_path.ts";
import { contains, join, resolve } from "../system/path.ts";
import { type Env, withoutVariables } from "../system/process.ts";
import { maskCredentials, shellQuote, visible, visibleJson } from "../system/text.ts";
import { Messages } from "../terminal/messages.ts";
import { Stream } from "../terminal/stream.ts";
import { Signals } from "./signals.ts";
import type { GivenFlag, Spec } from "./spec.ts";

/** How the shell function and the launcher talk to this one process. What wt starts gets them only on purpose. */
const PRIVATE_VARIABLES = [
  "WORKTRUNK_DIRECTIVE_CD_FILE",
  "WORKTRUNK_SHELL_CWD",
  "WORKTRUNK_DIRECTIVE_EXEC_FILE",
  "WORKTRUNK_DELETED_CWD",
];

/** A shell that did not follow a removal is in a folder that is gone, or that has moved into wt's keeping. */
async function whereUserIs(env: Env): Promise<{ cwd: string; deletedCwd?: string }> {
  const deletedCwd = env.WORKTRUNK_DELETED_CWD;
  if (deletedCwd) {
    return { cwd: (await import("../config/register.ts")).repositoryOfDeleted(deletedCwd, env), deletedCwd };
  }
  const here = join(Deno.cwd());
  const [cwd, gitDir = ""] = /^(.*)\/wt\/(?:undo|trash)\/.*/s.exec(here) ?? [];
  return cwd && isDirectory(`${gitDir}/refs`) ? { cwd: gitDir, deletedCwd: cwd } : { cwd: here };
}

/** What a command is given: its surroundings, with the costly parts loaded on first use. */
export class Context implements Host {
  /** As inherited, with the shell function's variables. */
  readonly ownEnv: Env = ownEnvironment();
  readonly env: Env = withoutVariables(this.ownEnv, PRIVATE_VARIABLES);
  readonly stdout: Stream = new Stream(Deno.stdout, this.env);
  readonly stderr: Stream = new Stream(Deno.stderr, this.env);
  readonly messages: Messages = new Messages(this.stderr);
  readonly signals: Signals = new Signals();
  readonly signal: AbortSignal = this.signals.stop;
  readonly sharesStderr: boolean = true;
  /** Everything that was reported, kept for `-vv`. */
  readonly transcript: Report[] = [];
  globals: GivenFlag[] = [];
  /** Stdout is kept for a JSON answer, so plans go to stderr. */
  answersInJson: boolean = false;
  /** Where the user has been sent. */
  destination: string | undefined;

  private opening: Promise<Repo> | undefined;
  private readonly toLogical: () => (path: string) => string = lazy(() => logicalPathMapper(this.ownEnv.PWD));

  /** Why an earlier command that died halfway could not be settled. */
  private unsettled: WtError | undefined;

  /** The repository and its config, with whatever was left halfway settled. The config's warnings are shown once. */
  readonly session: () => Promise<Session> = lazy(async () => {
    const [session, { mendInterrupted }, { noteRepository }] = await Promise.all([
      this.openSession(),
      import("../safety/interrupted.ts"),
      import("../config/register.ts"),
    ]);
    noteRepository(session.repo);
    for (const message of session.config.problems("warning")) this.report({ kind: "warning", message });
    await mendInterrupted(session).catch((error) => {
      const { message, hint } = this.unsettled = expectedFailure(error);
      this.report({ kind: "warning", message, hint });
    });
    return session;
  });

  /** `root` describes every command, for what completes or suggests them. */
  constructor(private readonly argv: readonly string[], readonly root: Spec) {}

  get commandLine(): string {
    return ["wt", ...this.argv].map(shellQuote).join(" ");
  }

  get verbosity(): number {
    return Math.max(this.given("verbose").length, Number(this.ownEnv.WORKTRUNK_VERBOSE) || 0);
  }

  get yes(): boolean {
    return this.given("yes").length > 0;
  }

  given(flag: string): string[] {
    return this.globals.filter(([name]) => name === flag).map(([, value]) => value ?? "");
  }

  /** Where wt runs and where its config comes from. */
  async inputs(): Promise<SessionInputs> {
    const changed = this.given("C");
    const { cwd, deletedCwd } = changed.length > 0
      ? { cwd: changed.reduce(resolve, Deno.cwd()), deletedCwd: undefined }
      : await whereUserIs(this.ownEnv);
    if (!isDirectory(cwd)) throw new WtError(`${cwd} is not a directory`, "Name an existing one: `wt -C <path>`.");
    // Naming a directory names the repository too, whatever git's variables say.
    const env = changed.length > 0
      ? withoutVariables(this.env, ["GIT_DIR", "GIT_WORK_TREE", "GIT_COMMON_DIR"])
      : this.env;
    return {
      cwd,
      env,
      deletedCwd: deletedCwd && realPath(deletedCwd),
      shell: this.shellVariables(),
      file: this.given("config").at(-1),
      overrides: this.given("config-set"),
    };
  }

  /** Starts to open the repository. A failure waits until the command asks for it. */
  async readAhead(withRefs: boolean): Promise<void> {
    const [{ Repo }, { cwd, env }] = await Promise.all([import("../git/repository.ts"), this.inputs()]);
    this.opening = Repo.open(cwd, env, this, withRefs);
    this.opening.catch(() => {});
  }

  /** Opens the repository, or the one around `cwd`, without a word about its config. */
  async openSession(cwd?: string): Promise<Session> {
    const [{ openSession }, inputs] = await Promise.all([import("../config/session.ts"), this.inputs()]);
    if (cwd === undefined) return openSession(inputs, this, await this.opening);
    return openSession({ ...inputs, cwd, deletedCwd: undefined }, this);
  }

  /** For commands that change something, which must not build on what is halfway. */
  async changingSession(): Promise<Session> {
    const session = await this.session();
    if (this.unsettled) throw new WtError("An earlier command has to be settled first", "See the warning above.");
    return session;
  }

  /** For commands that act on settings, and so cannot go on without the parts that are broken. */
  async validSession(): Promise<Session> {
    const session = await this.session();
    session.config.assertValid();
    return session;
  }

  /** For commands that also work outside a repository, and say for themselves what is wrong with the config. */
  async configAnywhere(): Promise<{ config: Config; session?: Session }> {
    try {
      const session = await this.openSession();
      return { config: session.config, session };
    } catch (error) {
      const { message, hint } = expectedFailure(error);
      const [{ Config }, { NotARepository }, inputs] = await Promise.all([
        import("../config/config.ts"),
        import("../git/discover.ts"),
        this.inputs(),
      ]);
      if (!(error instanceof NotARepository)) this.report({ kind: "warning", message, hint });
      return { config: await Config.load(inputs) };
    }
  }

  /** For commands that change nothing: they go on without the parts of the config that are broken. */
  async readOnlySession(): Promise<Session> {
    const session = await this.session();
    for (const message of session.config.problems("error")) this.report({ kind: "warning", message });
    return session;
  }

  report(report: Report): void {
    if (this.verbosity > 1) this.transcript.push(report);
    if (report.kind === "plan" && !this.answersInJson) this.print(visible(report.message));
    else if (report.kind !== "trace") this.messages.show(report);
    else if (this.verbosity > 0) this.messages.show({ ...report, message: maskCredentials(report.message) });
  }

  /** The one place that turns an error into a message. Returns its exit code. */
  fail(error: unknown): number {
    const failure = asFailure(error) ??
      new WtError(
        `Unexpected error: ${messageOf(error)}`,
        "This is a bug in wt. Run the command again with -vv for a report.",
      );
    this.messages.show({ kind: "error", message: maskCredentials(failure.message), hint: failure.hint });
    if (this.verbosity > 0 && error instanceof Error) this.stderr.line(maskCredentials(error.stack ?? ""));
    return failure.exitCode;
  }

  /** `--yes` answers for the user. Without it and without a terminal, the answer is `undefined`. */
  async confirm(question: string): Promise<boolean | undefined> {
    if (this.yes) return true;
    const answer = await this.ask(`${question} [y/N]`);
    return answer === undefined ? undefined : /^y(es)?$/i.test(answer);
  }

  /** For what may only happen after a yes. */
  async requireConsent(question: string, remedy: string = "Add --yes to make these changes."): Promise<void> {
    const agreed = await this.confirm(question);
    if (agreed === undefined) throw new WtError("There is no terminal to ask on", remedy);
    if (!agreed) throw new WtError("Nothing was changed");
  }

  async ask(question: string): Promise<string | undefined> {
    const { askLine, canPrompt } = await import("../terminal/prompt.ts");
    this.messages.clearProgress();
    return canPrompt(this.stderr) ? askLine(this.stderr, question, this.signal) : undefined;
  }

  /** Prints plain text: exactly to a pipe, and harmlessly to a terminal. */
  print(text: string): void {
    this.messages.clearProgress();
    this.stdout.line(text);
  }

  /** Prints painted text, whose foreign parts the caller has made harmless. */
  printStyled(text: string): void {
    this.messages.clearProgress();
    this.stdout.styledLine(text);
  }

  printJson(value: unknown): void {
    // Strict parsers reject the lone surrogates that stand for stray bytes in a name.
    const json = JSON.stringify(value, (_key, part) => typeof part === "string" ? part.toWellFormed() : part, 2);
    this.print(this.stdout.obeysCodes ? visibleJson(json) : json);
  }

  /** A real path as the user's shell would spell it. */
  logicalPath(path: string): string {
    return this.toLogical()(path);
  }

  showPath(path: string): string {
    const [logical, home] = [this.logicalPath(path), this.env.HOME];
    return home && home !== "/" && contains(home, logical)
      ? `~${logical.slice(home.replace(/\/$/, "").length)}`
      : logical;
  }

  /** Lets a `wt` that this one starts move the shell. The file of commands for the shell to run is never passed on. */
  shellVariables(): Env {
    const { WORKTRUNK_DIRECTIVE_CD_FILE, WORKTRUNK_SHELL_CWD, PWD = "" } = this.ownEnv;
    if (!WORKTRUNK_DIRECTIVE_CD_FILE) return {};
    return { WORKTRUNK_DIRECTIVE_CD_FILE, WORKTRUNK_SHELL_CWD: WORKTRUNK_SHELL_CWD ?? PWD };
  }

  get shellFollows(): boolean {
    return Boolean(this.ownEnv.WORKTRUNK_DIRECTIVE_CD_FILE);
  }

  changeDirectory(path: string): void {
    this.destination = path;
    // The directory that this process started in may be about to disappear.
    Deno.chdir(path);
    const file = this.ownEnv.WORKTRUNK_DIRECTIVE_CD_FILE;
    if (file) Deno.writeTextFileSync(file, this.logicalPath(path));
  }
}
