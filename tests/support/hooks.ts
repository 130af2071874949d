import { eventually, exists, type Options, read, type Sandbox } from "./sandbox.ts";
import { Terminal } from "./terminal.ts";

export const PROJECT_FILE = ".config/wt.toml";

/** A command that waits for a file in HOME. It gives up when the sandbox is gone. */
export function awaiting(name: string) {
  return `while [ -d ~ ] && [ ! -e ~/${name} ]; do sleep 0.05; done`;
}

/** The lines that hooks have written to a file in HOME. */
export function noted(box: Sandbox, name = "notes") {
  const path = `${box.home}/${name}`;
  return exists(path) ? read(path).split("\n").slice(0, -1) : [];
}

export async function eventuallyNoted(box: Sandbox, count: number, name = "notes") {
  await eventually(`${count} lines in ${name}`, () => noted(box, name).length >= count);
  return noted(box, name);
}

/** Runs wt on a terminal and shows its exit code there, since tmux sometimes fails to collect it. */
export function wtOnTerminal(box: Sandbox, args: string[], options: Options = {}) {
  return Terminal.start(
    box,
    ["sh", "-c", 'trap : INT; wt "$@"; echo "wt exited with $?"; read line', "sh", ...args],
    options,
  );
}

export const COMPAT = { WORKTRUNK_COMPAT: "worktrunk" };
