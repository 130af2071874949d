// What Linux tells about processes in /proc, from the `ps` and `lsof` that macOS ships.
import { fromBytes } from "./bytes.ts";
import { run } from "./process.ts";

/** `WT_NO_PROC` sends Linux down the way that macOS takes, so that it can be tested there. */
export function hasProc(): boolean {
  return Deno.build.os === "linux" && !Deno.env.get("WT_NO_PROC");
}

/** In a locale without UTF-8, both programs garble what is not ASCII. Times must not depend on who asks. */
const ENV = {
  PATH: "/usr/bin:/bin:/usr/sbin",
  LC_CTYPE: Deno.build.os === "darwin" ? "en_US.UTF-8" : "C.UTF-8",
  TZ: "UTC",
};

const ESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", "\\": "\\" };

async function linesOf(program: string, args: string[]): Promise<string[]> {
  const result = await run(program, args, { cwd: "/", env: ENV }).catch(() => undefined);
  return result?.stdout.split("\n").filter(Boolean) ?? [];
}

/** The words of each living process's line. Only the last column may have several. */
export async function ps(selection: string[], columns: string[]): Promise<string[][]> {
  // To a BSD `ps`, all that follows a `=` is the heading, so each column has its own flag.
  const format = ["state", ...columns].flatMap((name) => ["-o", `${name}=`]);
  const rows = (await linesOf("ps", ["-ww", ...format, ...selection])).map((line) => line.trim().split(/\s+/));
  return rows.filter(([state, first]) => !state?.startsWith("Z") && /^\d+$/.test(first ?? "")).map((row) =>
    row.slice(1)
  );
}

/** `ps` shows a process's environment as more words of its command. */
export async function pidsWithSetting(setting: string): Promise<number[]> {
  const lines = await linesOf("ps", ["axeww", "-o", "pid=", "-o", "command="]);
  return lines.filter((line) => `${line} `.includes(` ${setting} `)).map((line) => parseInt(line)).filter((pid) =>
    pid > 1
  );
}

function unescaped(name: string): string {
  return name.replace(
    /\\([bfnrt\\])|(?:\\x[0-9a-f]{2})+/g,
    (whole, letter?: string) =>
      letter
        ? ESCAPES[letter] ?? whole
        : fromBytes(Uint8Array.from(whole.split("\\x").slice(1), (hex) => parseInt(hex, 16))),
  );
}

export async function directoriesFromLsof(pids: number[]): Promise<Map<number, string>> {
  const directories = new Map<number, string>();
  let pid = 0;
  for (const line of pids.length > 0 ? await linesOf("lsof", ["-a", "-d", "cwd", "-Fpn", "-p", pids.join(",")]) : []) {
    if (line.startsWith("p")) pid = Number(line.slice(1));
    else if (line.startsWith("n")) directories.set(pid, unescaped(line.slice(1)));
  }
  return directories;
}
