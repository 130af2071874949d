import { allFinished } from "../../system/async.ts";
import { expectedFailure } from "../../system/errors.ts";
import { realPath } from "../../system/files.ts";
import { contains, dirname, isWindows } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { findProgram } from "../../system/programs.ts";
import { checkCommandName } from "../function.ts";
import { findShellProgram } from "../installed.ts";
import type { Shell } from "../shells.ts";
import { askShell, type Findings, type Session } from "./session.ts";
import { installCommand, judge, type Status } from "./verdict.ts";

/** How the integration fares in one shell. */
export interface ShellReport {
  shell: Shell;
  /** `working` only if it is so in both kinds of session. */
  status: Status;
  interactive: Status;
  /** `null` where the shell has no such kind. */
  login: Status | null;
  /** The file that defines the function, where the shell can tell. */
  source: string | null;
  completions: boolean;
  /** What was found and, unless all is well, the remedy and what the shell printed. */
  detail: string;
}

export interface ProbeOptions extends Pick<Session, "commandName" | "loadedIn" | "signal"> {
  env: Env;
}

interface Trial {
  found: Findings;
  status: Status;
  detail: string;
}

/** A plain interactive session, and a login session where the shell has that kind. */
type Trials = [plain: Trial, login?: Trial];

const TIMEOUT_MS = 10_000;

const works = (trial: Trial | undefined): boolean => trial === undefined || trial.status === "working";

/** A shell that ends early by itself, but not in a pane, has `exec tmux`. What the user then gets is that pane. */
async function tryOut(session: Session): Promise<Trial> {
  const first = await askShell(session);
  const ended = first.kind === undefined && !first.timedOut && !first.successor;
  const pane = ended && !isWindows ? await askShell({ ...session, login: true, inPane: true }) : undefined;
  // A login shell may also get further because it reads other files.
  const startsTmux = pane?.kind !== undefined &&
    (session.login || (await askShell({ ...session, inPane: true })).kind !== undefined);
  const found = startsTmux ? pane : first;
  const [status, detail] = judge(found, session);
  const note = startsTmux ? " A start-up file starts tmux, so this is the login shell in its pane." : "";
  return { found, status, detail: detail + note };
}

async function tryBothKinds(session: Session): Promise<Trials> {
  if (isWindows || session.shell === "elvish" || session.shell === "oil") return [await tryOut(session)];
  const login = tryOut({ ...session, login: true });
  // On macOS every terminal starts a login shell, and a plain one inherits its PATH.
  const path = Deno.build.os === "darwin" ? session.path ?? (await login).found.path : session.path;
  return allFinished([tryOut({ ...session, path }), login]);
}

/** Tries again with the caller's PATH, which shows whether PATH is the cause of a failure. */
async function weighPath(trials: Trials, session: Session): Promise<Trials> {
  const { env, commandName } = session;
  const launcher = findProgram(commandName, env) ?? findProgram("wt", env);
  const suspect = (trial: Trial | undefined): trial is Trial => !works(trial) && trial?.found.kind !== undefined;
  if (!launcher || !trials.some(suspect)) return trials;
  const folder = dirname(launcher);
  // A folder outside HOME that no start-up file adds comes from what starts the terminal, such as a container.
  const ambient = !contains(realPath(env.HOME ?? "/"), realPath(folder)) &&
    trials.every((trial) => trial?.found.program !== launcher);
  const helped = { ...session, path: env.PATH };
  const plain = works(trials[0]) ? trials[0] : await tryOut(helped);
  if (!works(plain)) return trials;
  if (ambient) {
    const login = trials[1] && await tryOut({ ...helped, login: true });
    const detail = `${plain.detail} It relies on this terminal's PATH: no start-up file adds ${folder}.`;
    if (works(login)) return [{ ...plain, detail }, login];
  }
  if (plain === trials[0]) return trials;
  const detail = trials[0].status === "shadowed"
    ? trials[0].detail
    : `${folder} is not on PATH when the function is to be loaded. Run ${installCommand(session)}.`;
  return [{ ...trials[0], detail }, trials[1]];
}

function describe([plain, login]: Trials, session: Session): [Trial, string] {
  if (!works(plain)) {
    const which = login && works(login) ? "Only a login shell gets it, and not a plain interactive one. " : "";
    return [plain, which + plain.detail];
  }
  if (!login || works(login)) return [plain, plain.detail];
  const unread = login.status === "not-configured" && !login.found.output;
  const remedy = unread ? `Run ${installCommand(session)}.` : login.detail;
  return [login, `A login shell does not get it, though a plain interactive one does. ${remedy}`];
}

async function examine(session: Session): Promise<ShellReport> {
  const trials = await weighPath(await tryBothKinds(session), session);
  const [plain, login] = trials;
  const [{ status, found }, detail] = describe(trials, session);
  const printed = status !== "working" && found.output ? `\nIt printed:\n${found.output.replace(/^/gm, "  ")}` : "";
  const blind = found.onTerminal || isWindows ? "" : "\nIt was asked without a terminal, since `script` is missing.";
  return {
    shell: session.shell,
    status,
    interactive: plain.status,
    login: login?.status ?? null,
    source: plain.found.source ?? found.source,
    completions: trials.every((trial) => trial?.found.completions ?? true),
    detail: detail + blind + printed,
  };
}

function unasked(shell: Shell, status: Status, detail: string): ShellReport {
  return { shell, status, interactive: status, login: null, source: null, completions: false, detail };
}

/** Asks the real shell, started as a new terminal would start it, whether the integration works. */
export async function probeShell(shell: Shell, options: ProbeOptions): Promise<ShellReport> {
  checkCommandName(options.commandName);
  const program = findShellProgram(shell, options.env);
  if (!program) return unasked(shell, "not-configured", `${shell} is not on PATH. Install it first.`);
  const timeoutMs = Number(options.env.WORKTRUNK_PROBE_TIMEOUT_MS) || TIMEOUT_MS;
  try {
    return await examine({ ...options, shell, program, timeoutMs });
  } catch (error) {
    options.signal?.throwIfAborted();
    const { message, hint = "" } = expectedFailure(error);
    return unasked(shell, "broken", `${message}. ${hint}`.trim());
  }
}
