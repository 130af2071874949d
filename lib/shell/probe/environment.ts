// What a new terminal gives its shell. The caller's own environment already holds what the start-up files add, and
// would hide their faults.
import { makeFolder, readText } from "../../system/files.ts";
import { isWindows, join } from "../../system/path.ts";
import { type Env, withoutVariables } from "../../system/process.ts";
import { findProgram } from "../../system/programs.ts";

/** What a login or a desktop session sets, and the settings of wt and of the runtimes. */
const GIVEN =
  /^(HOME|USER|LOGNAME|SHELL|LANG(UAGE)?|TZ|TMPDIR|ZDOTDIR|(WAYLAND_)?DISPLAY|(LC|XDG|DBUS|SSH|WORKTRUNK|DENO|NPM_CONFIG|POWERSHELL|DOTNET)_.*)$/;

/** What the function that called wt has set. It would pass for the work of the probed shell's function. */
const CALLERS_VARIABLES = [
  "WORKTRUNK_SHELL",
  "WORKTRUNK_WRAPPER_VERSION",
  "WORKTRUNK_DIRECTIVE_CD_FILE",
  "WORKTRUNK_DIRECTIVE_EXEC_FILE",
  "WORKTRUNK_DELETED_CWD",
];

/** The PATH before any start-up file has run. */
function systemPath(): string {
  if (Deno.build.os === "darwin") return "/usr/bin:/bin:/usr/sbin:/sbin";
  return /^PATH="?([^"\n]+)/m.exec(readText("/etc/environment") ?? "")?.[1] ?? "/usr/local/bin:/usr/bin:/bin";
}

export function newTerminalEnvironment(callers: Env): Env {
  const env = withoutVariables(callers, CALLERS_VARIABLES);
  // There, PATH comes from the registry and not from start-up files.
  if (isWindows) return env;
  // With ZDOTDIR already set, zsh would pass over the file that sets it.
  const setsZdotdir = /^[^#\n]*ZDOTDIR=/m.test(readText(join(env.HOME ?? "/", ".zshenv")) ?? "");
  const given = Object.entries(env).filter(([name]) => GIVEN.test(name) && !(name === "ZDOTDIR" && setsZdotdir));
  return { ...Object.fromEntries(given), PATH: systemPath(), TERM: "xterm-256color" };
}

/** What tmux sets in a pane, by which a start-up file knows not to start it again. No server has this socket. */
export function paneVariables(folder: string): Env {
  return { TMUX: `${join(folder, "no-server")},0,0`, TMUX_PANE: "%0", TERM: "screen-256color", TERM_PROGRAM: "tmux" };
}

/**
 * Makes tmux fail before it reaches or starts a server: a file stands where the folder of its sockets would be. For a
 * call that names its own socket, a stand-in comes first on PATH.
 */
export function withoutTmux(env: Env, callers: Env, folder: string): Env {
  if (isWindows) return env;
  Deno.writeTextFileSync(join(folder, `tmux-${Deno.uid()}`), "");
  if (!findProgram("tmux", callers)) return { ...env, TMUX_TMPDIR: folder };
  const standIns = join(folder, "bin");
  makeFolder(standIns);
  Deno.writeTextFileSync(join(standIns, "tmux"), "#!/bin/sh\nexit 1\n", { mode: 0o755 });
  return { ...env, TMUX_TMPDIR: folder, PATH: `${standIns}:${env.PATH}` };
}
