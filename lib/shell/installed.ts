import { basename } from "../system/path.ts";
import type { Env } from "../system/process.ts";
import { lineage, listProcesses } from "../system/process_table.ts";
import { findProgram } from "../system/programs.ts";
import { type Shell, SHELLS } from "./shells.ts";

const PROGRAMS: Readonly<Record<Shell, readonly string[]>> = {
  bash: ["bash"],
  zsh: ["zsh"],
  fish: ["fish"],
  nushell: ["nu"],
  powershell: ["pwsh", "powershell"],
  elvish: ["elvish"],
  xonsh: ["xonsh"],
  oil: ["osh"],
};

/** The shell behind a path or a process's name, such as /bin/zsh, -zsh (a login shell), zsh-5.9 or pwsh.exe. */
export function shellCalled(program: string | undefined): Shell | undefined {
  const name = basename(program ?? "").replace(/^-|(-[\d.]+|\.exe)$/g, "");
  return SHELLS.find((shell) => shell === name || PROGRAMS[shell].includes(name));
}

export function findShellProgram(shell: Shell, env: Env): string | undefined {
  return PROGRAMS[shell].map((name) => findProgram(name, env)).find((path) => path !== undefined);
}

export function installedShells(env: Env): Shell[] {
  return SHELLS.filter((shell) => findShellProgram(shell, env) !== undefined);
}

async function parentShell(): Promise<Shell | undefined> {
  return lineage(await listProcesses(), Deno.ppid).map(({ name }) => shellCalled(name)).find(Boolean);
}

/** The shell that wt was called from. $SHELL comes last, since it only names the login shell. */
export async function usersShell(env: Env): Promise<Shell | undefined> {
  return shellCalled(env.WORKTRUNK_SHELL) ?? await parentShell() ?? shellCalled(env.SHELL);
}
