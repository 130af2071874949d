import { findShellProgram } from "../../../../shell/installed.ts";
import type { Shell } from "../../../../shell/shells.ts";
import { WtError } from "../../../../system/errors.ts";
import { dirname, isAbsolute, isWindows, join } from "../../../../system/path.ts";
import { type Env, runBounded } from "../../../../system/process.ts";

const TIME_LIMIT_MS = 5000;

/** Each prints the place between marks, which set it apart from whatever start-up files print. */
const QUESTIONS: Readonly<Partial<Record<Shell, string[]>>> = {
  zsh: ["-c", 'builtin print -r -- "<wt>${ZDOTDIR:-$HOME}/.zshrc</wt>"'],
  fish: ["--no-config", "-c", 'echo "<wt>$__fish_config_dir</wt>"'],
  nushell: ["--no-config-file", "-c", 'print $"<wt>($nu.vendor-autoload-dirs | last)</wt>"'],
  powershell: [
    "-NoProfile",
    "-NonInteractive",
    "-Command",
    "[Console]::OutputEncoding = [Text.UTF8Encoding]::new($false); '<wt>' + $PROFILE + '</wt>'",
  ],
  elvish: ["-c", "use runtime; echo '<wt>'$runtime:rc-path'</wt>'"],
};

function homeOf(env: Env): string {
  const home = env.HOME || env.USERPROFILE;
  if (home && isAbsolute(home)) return home;
  throw new WtError("Cannot tell where your home folder is", "Set HOME to its full path.");
}

function folderFrom(env: Env, variable: string, usual: string): string {
  const folder = env[variable];
  return folder && isAbsolute(folder) ? folder : join(homeOf(env), usual);
}

function nushellFolder(env: Env, variable: string, onLinux: string): string {
  const usual = isWindows ? "AppData/Roaming" : Deno.build.os === "darwin" ? "Library/Application Support" : onLinux;
  return join(folderFrom(env, variable, usual), "nushell");
}

/** The start-up file that takes the line; for fish and nushell, the folder that takes whole files. */
export function usualPlace(shell: Shell, env: Env): string {
  const config = folderFrom(env, "XDG_CONFIG_HOME", ".config");
  switch (shell) {
    case "bash":
      return join(homeOf(env), ".bashrc");
    case "zsh":
      return join(folderFrom(env, "ZDOTDIR", "."), ".zshrc");
    case "fish":
      return join(config, "fish");
    case "nushell":
      return join(nushellFolder(env, "XDG_DATA_HOME", ".local/share"), "vendor/autoload");
    case "powershell":
      return join(
        isWindows ? join(homeOf(env), "Documents/PowerShell") : join(config, "powershell"),
        "Microsoft.PowerShell_profile.ps1",
      );
    case "elvish":
      return join(config, "elvish/rc.elv");
    case "xonsh":
      return join(homeOf(env), ".xonshrc");
    case "oil":
      return join(homeOf(env), ".config/oils/oshrc");
  }
}

/** The place as the shell itself reports it, or else the usual one. */
export async function findPlace(shell: Shell, env: Env, signal?: AbortSignal): Promise<string> {
  const [program, question] = [findShellProgram(shell, env), QUESTIONS[shell]];
  if (!program || !question) return usualPlace(shell, env);
  const quiet = { ...env, POWERSHELL_TELEMETRY_OPTOUT: "1" };
  const result = await runBounded(program, question, { cwd: Deno.cwd(), env: quiet, signal, timeoutMs: TIME_LIMIT_MS });
  const answer = /<wt>(.*)<\/wt>/s.exec(result?.stdout ?? "")?.[1];
  if (answer?.includes("\0")) {
    throw new WtError(
      `${program} is damaged: the path of its start-up files holds NUL bytes`,
      "Install another build.",
    );
  }
  return answer && isAbsolute(answer) ? join(answer) : usualPlace(shell, env);
}

/** Where earlier versions of Worktrunk put nushell's file. */
export function olderNushellPlace(env: Env): string {
  return join(nushellFolder(env, "XDG_CONFIG_HOME", ".config"), "vendor/autoload");
}

/** Files whose presence shows that somebody uses the shell. */
export function startUpFiles(shell: Shell, place: string, env: Env): string[] {
  switch (shell) {
    case "bash":
      return [place, join(homeOf(env), ".bash_profile")];
    case "zsh":
      return [place, join(homeOf(env), ".zshenv"), join(dirname(place), ".zprofile")];
    case "fish":
      return [join(place, "config.fish")];
    case "nushell":
      return ["config.nu", "env.nu"].map((name) => join(nushellFolder(env, "XDG_CONFIG_HOME", ".config"), name));
    case "powershell":
      return [place, join(dirname(place), "profile.ps1")];
    case "xonsh":
      return [place, join(folderFrom(env, "XDG_CONFIG_HOME", ".config"), "xonsh/rc.xsh")];
    default:
      return [place];
  }
}

/** What a login shell of bash looks for, in order. It reads only the first that it finds. */
export function bashProfiles(env: Env): string[] {
  return [".bash_profile", ".bash_login", ".profile"].map((name) => join(homeOf(env), name));
}
