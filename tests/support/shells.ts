import { join } from "node:path";
import { quoteFor, type Shell } from "../../lib/shell/shells.ts";
import { type Options, type Sandbox, write } from "./sandbox.ts";

/** How to start a real shell, and how it spells the few things that tests ask of it. */
export interface Dialect {
  shell: Shell;
  program: string;
  extension: string;
  /** Arguments that go before a script's path. No start-up files are read. */
  scriptFlags: string[];
  /** Arguments for an interactive session that runs this file first. */
  interactive(file: string): string[];
  /** Runs a file within the current script. */
  source(file: string, commandName: string): string;
  /** One argument of a command. */
  word(text: string): string;
  /** Runs a command that may fail, then prints `code=N`. */
  attempt(command: string): string;
  /** Prints the directory that the shell believes it is in. */
  pwd: string;
  /** Changes directory, whatever `cd` has been made to mean. */
  cd(word: string): string;
  /** Returns to the previous directory; absent where the shell has no such thing. */
  back?: string;
  setEnv(name: string, word: string): string;
  /** The strictest error handling there is. */
  strict: string;
  /** Makes `cd` and `rm` useless. */
  aliases: string;
}

function posix(shell: "bash" | "zsh" | "oil") {
  return {
    shell,
    program: shell,
    extension: shell,
    source: (file: string) => `source ${quoteFor(shell, file)}`,
    word: (text: string) => quoteFor(shell, text),
    attempt: (command: string) => `${command} && echo code=0 || echo code=$?`,
    pwd: `printf '%s\\n' "$PWD"`,
    cd: (word: string) => `builtin cd ${word}`,
    back: "builtin cd - >/dev/null",
    setEnv: (name: string, word: string) => `export ${name}=${word}`,
    strict: "set -euo pipefail",
    aliases: `${shell !== "zsh" ? "shopt -s expand_aliases; " : ""}alias cd=false rm=false mktemp=false`,
  };
}

const python = (text: string) => quoteFor("xonsh", text);

const BASH: Dialect = {
  ...posix("bash"),
  scriptFlags: [],
  interactive: (file) => ["--noprofile", "--rcfile", file, "-i"],
};

const OSH: Dialect = { ...posix("oil"), scriptFlags: [], interactive: (file) => ["--rcfile", file, "-i"] };

const STRICT_OSH: Dialect = {
  ...OSH,
  strict: `${OSH.strict}; shopt -s strict:all`,
  // It refuses a function before `||`.
  attempt: (command) => `set +e; ${command}; echo code=$?; set -e`,
};

export const DIALECTS: Dialect[] = [
  BASH,
  {
    ...posix("zsh"),
    scriptFlags: ["-f"],
    interactive(file) {
      write(`${file}.d/.zshrc`, `source ${quoteFor("zsh", file)}\n`);
      return ["-f", "-c", 'ZDOTDIR="$0" exec zsh -d -i', `${file}.d`];
    },
  },
  {
    shell: "fish",
    program: "fish",
    extension: "fish",
    scriptFlags: ["--no-config"],
    interactive: (file) => ["--no-config", "-C", `source ${quoteFor("fish", file)}`],
    source: (file) => `source ${quoteFor("fish", file)}`,
    word: (text) => quoteFor("fish", text),
    attempt: (command) => `${command}; echo code=$status`,
    pwd: "echo $PWD",
    cd: (word) => `builtin cd ${word}`,
    // What fish's own `cd -` runs, and it needs the real `cd` function back.
    back: "functions -e cd; source $__fish_data_dir/functions/cd.fish; cd -",
    setEnv: (name, word) => `set -gx ${name} ${word}`,
    strict: "",
    aliases: "function cd; false; end; function rm; false; end",
  },
  {
    shell: "nushell",
    program: "nu",
    extension: "nu",
    scriptFlags: ["-n"],
    interactive: (file) => ["-n", "-e", `source ${quoteFor("nushell", file)}`],
    source: (file) => `source ${quoteFor("nushell", file)}`,
    word: (text) => quoteFor("nushell", text),
    attempt: (command) => `try { ${command}; print code=0 } catch {|error| print $"code=($error.exit_code)" }`,
    pwd: "print $env.PWD",
    cd: (word) => `real-cd ${word}`,
    back: "real-cd -",
    setEnv: (name, word) => `$env.${name} = ${word}`,
    strict: "",
    // Before 0.114 nothing gets past an alias of `cd`, so there it has to work.
    aliases: "def --env real-cd [path] { cd $path }\n" +
      " def --env other-cd [path] { if (version).minor < 114 { cd $path } }\n" +
      "alias cd = other-cd; alias rm = print; alias open = print",
  },
  {
    shell: "powershell",
    program: "pwsh",
    extension: "ps1",
    scriptFlags: ["-NoProfile", "-NonInteractive", "-File"],
    interactive: (file) => ["-NoProfile", "-NoLogo", "-NoExit", "-File", file],
    source: (file) => `Get-Content -Raw ${quoteFor("powershell", file)} | Invoke-Expression`,
    word: (text) => quoteFor("powershell", text),
    attempt: (command) => `${command}; "code=$LASTEXITCODE"`,
    pwd: "$PWD.Path",
    cd: (word) => `Set-Location -LiteralPath ${word}`,
    back: "Set-Location -",
    setEnv: (name, word) => `$env:${name} = ${word}`,
    strict: "Set-StrictMode -Version Latest; $ErrorActionPreference = 'Stop'",
    aliases: "Set-Alias cd Write-Error -Option AllScope; Set-Alias rm Write-Error",
  },
  {
    shell: "elvish",
    program: "elvish",
    extension: "elv",
    scriptFlags: [],
    interactive: (file) => ["-rc", file, "-sock", `${file}.socket`, "-db", `${file}.db`],
    source: (file, name) =>
      `var ${name}~ = $nop~; eval &on-end={|ns| set ${name}~ = $ns[${name}~] } (slurp <${quoteFor("elvish", file)})`,
    word: (text) => quoteFor("elvish", text),
    attempt: (command) => `try { ${command}; echo code=0 } catch error { echo code=$error[reason][exit-status] }`,
    pwd: "echo $pwd",
    cd: (word) => `set pwd = ${word}`,
    setEnv: (name, word) => `set-env ${name} ${word}`,
    strict: "",
    aliases: "fn cd {|@_| fail cd }; fn rm {|@_| fail rm }",
  },
  {
    shell: "xonsh",
    program: "xonsh",
    extension: "xsh",
    scriptFlags: ["--no-rc"],
    interactive: (file) => ["-i", "--shell-type", "readline", "--rc", file],
    source: (file) => `execx(open(${python(file)}).read())`,
    word: (text) => `@(${python(text)})`,
    attempt: (command) => `print(f"code=" + str(![${command}].returncode), flush=True)`,
    pwd: "print($PWD, flush=True)",
    cd: (word) => `__import__("xonsh.dirstack").dirstack.cd([${word.slice(1)}])`,
    back: `__import__("xonsh.dirstack").dirstack.cd(["-"])`,
    setEnv: (name, word) => `$${name} = ${word.slice(1)}`,
    strict: "",
    aliases: "aliases['cd'] = aliases['rm'] = 'false'",
  },
];

export function dialectOf(shell: Shell): Dialect {
  return DIALECTS.find((dialect) => dialect.shell === shell) ?? OSH;
}

/** A dialect, and what tests call the program that speaks it. */
export type Build = Dialect & { title: string };

function buildsIn(variable: string, title: string, dialect: Dialect): Build[] {
  const programs = Deno.env.get(variable)?.split(":").filter(Boolean) ?? [];
  return programs.map((program) => ({ ...dialect, program, title: `${title} (${program})` }));
}

/** The shells on PATH, then those that the environment names. */
export const BUILDS: Build[] = [
  ...DIALECTS.map((dialect) => ({ ...dialect, title: dialect.shell })),
  ...buildsIn("WT_TEST_BASH3", "bash 3", BASH),
  ...buildsIn("WT_TEST_OSH", "osh", OSH),
  ...buildsIn("WT_TEST_OSH", "strict osh", STRICT_OSH),
  ...buildsIn("WT_TEST_NU", "nushell", dialectOf("nushell")),
];

export function buildsOf(...shells: Shell[]): Build[] {
  return BUILDS.filter(({ shell }) => shells.includes(shell));
}

/** Keeps PowerShell from calling home. */
export const SHELL_ENV = { POWERSHELL_TELEMETRY_OPTOUT: "1", POWERSHELL_UPDATECHECK: "Off" };

let scripts = 0;

export function writeScript(box: Sandbox, dialect: Dialect, lines: string[]) {
  const file = join(box.root, `script-${scripts++}.${dialect.extension}`);
  write(file, `${lines.join("\n")}\n`);
  return file;
}

export function runScript(box: Sandbox, dialect: Dialect, lines: string[], options: Options = {}) {
  const args = [...dialect.scriptFlags, writeScript(box, dialect, lines)];
  return box.run(dialect.program, args, { ...options, env: { ...SHELL_ENV, ...options.env } });
}

/** Saves what `wt config shell init` prints, and returns the file. */
export async function saveInit(box: Sandbox, dialect: Dialect, flags: string[] = []) {
  return writeScript(box, dialect, [(await box.wt(["config", "shell", "init", dialect.shell, ...flags])).stdout]);
}
