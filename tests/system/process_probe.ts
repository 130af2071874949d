// Runs programs through `run`, and prints what came of each. With the argument `direct`, as the program starts them.
import { allowDirectStarts } from "../../lib/system/linux/spawn.ts";
import { run, runBounded } from "../../lib/system/process.ts";

if (Deno.args[0] === "direct") allowDirectStarts();
let byDeno = 0;
Deno.Command = new Proxy(Deno.Command, { construct: (target, args) => (byDeno++, Reflect.construct(target, args)) });

const place = { cwd: Deno.cwd(), env: { PATH: Deno.env.get("PATH") ?? "" } };
const sh = (script: string, options = {}, ...args: string[]) =>
  run("sh", ["-c", script, "sh", ...args], { ...place, ...options });
const failure = (attempt: Promise<unknown>) => attempt.then(() => "no failure", (error) => error.message);
const LARGE = "0123456789abcde\n".repeat(200_000);

const usual = {
  streams: () => sh("echo out; echo err >&2; exit 3"),
  words: () => sh('printf "[%s]" "$@" "$X" "$HOME"', { env: { ...place.env, X: "a=é" } }, "", "a b", "日本"),
  folder: () => sh("pwd", { cwd: "/" }),
  noInput: () => sh("cat"),
  emptyInput: () => sh("cat", { input: "" }),
  large: async () => {
    const { stdout, stderr } = await sh("tee /dev/stderr", { input: LARGE });
    return stdout === LARGE && stderr === LARGE;
  },
  unreadInput: () => sh("exec <&-; echo deaf", { input: LARGE }),
  brokenPipe: () => sh("{ yes; echo $? >&2; } | head -n 1"),
  killed: () => sh("kill -INT $$"),
  lateOutput: () => sh("{ sleep 0.3; echo late; } &"),
  lateExit: () => sh("exec >&- 2>&-; sleep 0.1; exit 4"),
  lingering: () =>
    sh("{ while [ ! -e done ]; do sleep 0.1; done; echo late; } & echo early", { mayLinger: true })
      .finally(() => Deno.writeTextFileSync("done", "")),
  detached: () => sh('[ "$(ps -o pgid= -p $$)" -eq $$ ]', { detached: true }),
  attached: () => sh('[ "$(ps -o pgid= -p $$)" -eq $$ ]'),
  dialogue: () => sh("read a; echo $a?; cat", { input: "ready\n", dialogue: { cue: "ready?", reply: () => "go\n" } }),
  brokenDialogue: () =>
    failure(sh("echo cue; cat", { input: "", dialogue: { cue: "cue", reply: () => JSON.parse("") } })),
  endless: async () => await runBounded("yes", [], { ...place, timeoutMs: 50 }) ?? "timed out",
};

const unusual = {
  missing: () => failure(run("no-such-program", [], place)),
  folderGone: () => failure(sh("true", { cwd: "/no/such/folder" })),
  otherPath: () => failure(run("sh", [], { ...place, env: { PATH: "/no/such/folder" } })),
  nul: async () => await failure(sh("echo a\0b")) !== "no failure",
  many: async () => (await Promise.all(Array.from({ length: 80 }, () => sh("sleep 0.2; echo")))).length,
};

const descriptors = () => Deno.build.os === "linux" ? [...Deno.readDirSync("/proc/self/fd")].length : 0;
const answers: Record<string, unknown> = {};
async function answer(questions: Record<string, () => Promise<unknown>>) {
  for (const [name, ask] of Object.entries(questions)) {
    const result = await ask() as Record<string, unknown>;
    answers[name] = result.bytes ? [result.code, result.signal, result.stdout, result.stderr] : result;
  }
}
await answer(usual);
const [usualByDeno, open] = [byDeno, descriptors()];
await answer(unusual);
// deno-lint-ignore no-console
console.log(JSON.stringify({ answers, usualByDeno, leaked: descriptors() - open }));
