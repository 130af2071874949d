// The code that makes each shell load the function. All of it does nothing once the program is gone.
import { quoteFor, type Shell } from "../../../../shell/shells.ts";
import { contains, isWindows, join, relative } from "../../../../system/path.ts";

/** The shells that load whole files from a folder, so that no file of the user's needs editing. */
export type AutoloadShell = "fish" | "nushell";

export interface Names {
  /** What the function is called. */
  commandName: string;
  /** What the program is called on PATH. */
  program: string;
  /** What PATH needs, should it lack the program. The program's own folder comes first. */
  folders?: string[];
  home?: string;
}

export function autoloads(shell: Shell): shell is AutoloadShell {
  return shell === "fish" || shell === "nushell";
}

/** On Windows, the bare name may be Windows Terminal's. */
function launcherName(program: string): string {
  return isWindows ? `${program}.cmd` : program;
}

function call({ program, commandName }: Names, subcommand: string, shell: Shell): string {
  return `${program} config shell ${subcommand} ${shell}${commandName === "wt" ? "" : ` --cmd ${commandName}`}`;
}

/** With `~` where the shell knows it, so that the file also serves another machine. */
function pathWord(shell: Shell, path: string, { home }: Names): string {
  const knowsTilde = ["bash", "oil", "zsh", "fish", "elvish"].includes(shell);
  const short = knowsTilde && home && contains(home, path) ? `~/${relative(home, path)}` : "";
  return /^~[\w./-]+$/.test(short) ? short : quoteFor(shell, path);
}

/** Puts the program's folders on PATH where no start-up file has yet. It is empty if they are unknown. */
function pathMender(shell: Shell, names: Names): string {
  const { program, folders = [] } = names;
  if (!folders[0]) return "";
  const file = pathWord(shell, join(folders[0], program), names);
  const words = folders.map((folder) => pathWord(shell, folder, names));
  switch (shell) {
    case "bash":
    case "oil":
    case "zsh":
      return ` || { test -x ${file} && PATH=$PATH:${words.join(":")}; }`;
    case "fish":
      return `if not command -q ${program}; and test -x ${file}\n    set -gx PATH $PATH ${words.join(" ")}\nend\n`;
    case "nushell":
      return `if (which --all ${program} | where type == external | is-empty) and (${file} | path exists) {\n` +
        `    $env.PATH = ($env.PATH | split row (char esep) | append [${words.join(" ")}])\n}\n`;
    case "powershell":
      return `if (-not (Get-Command ${launcherName(program)} -CommandType Application -ErrorAction Ignore)) ` +
        `{ $env:PATH = $env:PATH, ${words.join(", ")} -join [IO.Path]::PathSeparator }; `;
    case "elvish":
      return `if (and (not (has-external ${program})) (has-external ${file})) { set paths = [$@paths ${
        words.join(" ")
      }] }; `;
    case "xonsh":
      return ` or (__import__("os").path.isfile(${file}) and not $PATH.extend([${words.join(", ")}]))`;
  }
}

export function loadingLine(shell: Exclude<Shell, AutoloadShell>, names: Names): string {
  const { program } = names;
  const [init, mender] = [call(names, "init", shell), pathMender(shell, names)];
  switch (shell) {
    case "bash":
    case "oil":
      return `if type -P ${program} >/dev/null${mender}; then eval "$(command ${init})"; fi`;
    case "zsh":
      return `if whence -p ${program} >/dev/null${mender}; then eval "$(command ${init})"; fi`;
    case "powershell": {
      const found = `Get-Command ${launcherName(program)} -CommandType Application -TotalCount 1`;
      return `${mender}if (${found} -ErrorAction Ignore) { & (${found})${
        init.slice(program.length)
      } | Out-String | Invoke-Expression }`;
    }
    case "elvish":
      return `${mender}if (has-external ${program}) { eval (e:${init} | slurp) }`;
    case "xonsh": {
      const found = `__import__("shutil").which("${program}", path=__import__("os").pathsep.join($PATH))`;
      // On a busy machine, xonsh's own $() now and then drops output.
      const options = `env=__xonsh__.env.detype(), stdout=__import__("subprocess").PIPE, encoding="utf-8"`;
      return `if ${found}${mender}: execx(__import__("subprocess").run("${init}".split(), ${options}).stdout)`;
    }
  }
}

/** For bash's profile, which sh may read too, and so may a shell that nobody types in. */
export function profileLine(names: Names): string {
  const interactiveBash = '[ -n "${BASH_VERSION-}" ] && [ -n "${PS1-}" ]';
  return `if ${interactiveBash}; then ${loadingLine("bash", names)}; fi`;
}

/** Opens every file that install writes, and is how it knows them again. */
export const HEADER = "# Written by `wt config shell install`, which may replace it. `uninstall` removes it.";

/** The function's file comes first. */
export function autoloadPaths(shell: AutoloadShell, folder: string, commandName: string): string[] {
  if (shell === "nushell") return [join(folder, `${commandName}.nu`)];
  return ["functions", "completions"].map((kind) => join(folder, kind, `${commandName}.fish`));
}

/** The contents for `autoloadPaths`. Nushell cannot evaluate a program's output, so it gets the script itself. */
export function autoloadContents(shell: AutoloadShell, names: Names, script: string): string[] {
  if (shell === "nushell") return [`${HEADER}\n${pathMender(shell, names)}${script}`];
  return ["init", "completions"].map((subcommand) =>
    `${HEADER}\n${pathMender(shell, names)}` +
    `if command -q ${names.program}\n    command ${call(names, subcommand, shell)} | source\nend\n`
  );
}
