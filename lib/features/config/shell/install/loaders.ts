// The code that makes each shell load the function. All of it does nothing once the program is gone.
import type { Shell } from "../../../../shell/shells.ts";
import { join } from "../../../../system/path.ts";

/** The shells that load whole files from a folder, so that no file of the user's needs editing. */
export type AutoloadShell = "fish" | "nushell";

export interface Names {
  /** What the function is called. */
  commandName: string;
  /** What the program is called on PATH. */
  program: string;
}

export function autoloads(shell: Shell): shell is AutoloadShell {
  return shell === "fish" || shell === "nushell";
}

function call({ program, commandName }: Names, subcommand: string, shell: Shell): string {
  return `${program} config shell ${subcommand} ${shell}${commandName === "wt" ? "" : ` --cmd ${commandName}`}`;
}

export function loadingLine(shell: Exclude<Shell, AutoloadShell>, names: Names): string {
  const { program } = names;
  const init = call(names, "init", shell);
  switch (shell) {
    case "bash":
    case "oil":
      return `if type -P ${program} >/dev/null; then eval "$(command ${init})"; fi`;
    case "zsh":
      return `if whence -p ${program} >/dev/null; then eval "$(command ${init})"; fi`;
    case "powershell": {
      const found = `Get-Command ${program} -CommandType Application -TotalCount 1`;
      return `if (${found} -ErrorAction Ignore) { & (${found})${
        init.slice(program.length)
      } | Out-String | Invoke-Expression }`;
    }
    case "elvish":
      return `if (has-external ${program}) { eval (e:${init} | slurp) }`;
    case "xonsh": {
      const found = `__import__("shutil").which("${program}", path=__import__("os").pathsep.join($PATH))`;
      // On a busy machine, xonsh's own $() now and then drops output.
      const options = `env=__xonsh__.env.detype(), stdout=__import__("subprocess").PIPE, encoding="utf-8"`;
      return `if ${found}: execx(__import__("subprocess").run("${init}".split(), ${options}).stdout)`;
    }
  }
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
  if (shell === "nushell") return [`${HEADER}\n${script}`];
  return ["init", "completions"].map((subcommand) =>
    `${HEADER}\nif command -q ${names.program}\n    command ${call(names, subcommand, shell)} | source\nend\n`
  );
}
