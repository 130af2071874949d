// Reads the commands of a page, runs them in one bash, and compares what they print with what the page shows.
import { join } from "node:path";
import { exists, quote, read, type Sandbox, write } from "../support/sandbox.ts";
import { BLOCK } from "./pages.ts";

export interface Step {
  command: string;
  /** What the page shows below the command, and where in its text that starts. A hidden setup has none. */
  shown?: { text: string; start: number };
}

export interface Outcome {
  code: number;
  printed: string;
}

const SETUP = /^<!-- setup:([^]*?)-->/gm;
/** A typed line, with its here-document or the lines that a backslash joins to it, and then its output. */
const TYPED = /^\$ (.*<< ?'?(\w+)'?.*\n[^]*?^\2$|(?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)/gm;

export function stepsOf(page: string): Step[] {
  return [...page.matchAll(SETUP), ...page.matchAll(BLOCK)].sort((a, b) => a.index - b.index).flatMap((part) => {
    if (part[0].startsWith("<!--")) return [{ command: part[1] }];
    if (part[1] !== "console") return [];
    if (!part[2].startsWith("$ ")) throw new Error(`A transcript starts with a command:\n${part[0]}`);
    const start = part.index + "```console\n".length;
    return [...part[2].matchAll(TYPED)].map((typed): Step => ({
      command: typed[1],
      shown: { text: typed[3], start: start + typed.index + typed[0].length - typed[3].length },
    }));
  });
}

/** Runs the steps in `~/shop`, a repository with one commit. A step that the shell never finished has the code -1. */
export async function runSteps(box: Sandbox, steps: Step[]): Promise<Outcome[]> {
  const cwd = join(box.home, "shop");
  Deno.renameSync(box.repo, cwd);
  Deno.symlinkSync(cwd, box.repo);
  const file = (index: number, kind: string) => join(box.root, `step-${index}.${kind}`);
  const script = steps.map(({ command, shown }, index) =>
    [
      shown ? `(exit "$_code")` : `trap 'echo "failed: $BASH_COMMAND"; exit' ERR`,
      `{ ${command}\n} >${quote(file(index, "out"))} 2>&1`,
      `_code=$?; trap - ERR; echo $_code >${quote(file(index, "code"))}`,
    ].join("\n")
  );
  write(join(box.root, "page.sh"), [`eval "$(wt config shell init bash)"; _code=0`, ...script, ""].join("\n"));
  // All commits are equally old, so that no order in a list depends on the machine's speed.
  const env = { COLUMNS: "110", GIT_COMMITTER_DATE: `${box.git(["log", "-1", "--format=%ct"])} +0000` };
  const shell = box.start("bash", [join(box.root, "page.sh")], { cwd, env });
  const endGroup = () => box.run("bash", ["-c", `kill -KILL -- -${shell.pid}`], { cwd: box.root });
  const limit = setTimeout(endGroup, 180_000);
  const { stderr } = await shell.result;
  clearTimeout(limit);
  await endGroup();
  return steps.map((_, index) => ({
    code: exists(file(index, "code")) ? Number(read(file(index, "code"))) : -1,
    printed: (exists(file(index, "out")) ? read(file(index, "out")) : stderr)
      .replaceAll(box.home, "/home/you").replace(/[ \t]+$/gm, "").replace(/[^\n]$/, "$&\n"),
  }));
}

/** Blots out what differs from run to run, and the padding that follows from it. */
function loosened(text: string) {
  return text
    .replace(/\b\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?/g, "<time>")
    .replace(/\b(127\.0\.0\.1|localhost):\d+(\/[\w-]{16,})?/g, "<address>")
    .replace(/\b(\d{8}[T-]\d{6}[\w-]*|0[0-9a-z]{8}-[0-9a-f]{4}\b)/g, "<id>")
    .replace(/\b[0-9a-f]{6,64}\b/g, "<hash>")
    .replace(/\b(\d+(\.\d+)? ?(ms|s|m|h|d)( ago)?|(just )?now)\b/g, "<age>")
    .replace(/[ \t]+/g, " ");
}

export function agrees(shown: string, printed: string) {
  const lines = loosened(shown).split(/(?<=\n)/).map((line) =>
    line.trim() === "…" ? "(?:.*\\n)*" : line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
  );
  return new RegExp(`^${lines.join("")}$`).test(loosened(printed));
}

/** What is untrue in the page, if anything. */
export function faultOf({ command, shown }: Step, { code, printed }: Outcome) {
  // An ellipsis alone would also stand for an error.
  const failsUnseen = code === -1 || (code !== 0 && (!shown || shown.text.trim() === "…"));
  if (failsUnseen) return `$ ${command.trim()}\n--- fails (${code}):\n${printed}`;
  if (shown && !agrees(shown.text, printed)) {
    return `$ ${command}\n--- the page shows:\n${shown.text}--- but it prints:\n${printed}`;
  }
}

/** The page with the real output wherever it showed something else. */
export function corrected(page: string, steps: Step[], outcomes: Outcome[]) {
  return steps.reduceRight((text, { shown }, index) => {
    const { code, printed } = outcomes[index];
    if (!shown || code === -1 || agrees(shown.text, printed)) return text;
    return text.slice(0, shown.start) + printed + text.slice(shown.start + shown.text.length);
  }, page);
}
