// Worktrunk's shell functions and completion files ask the program itself at each Tab, with the shell's name in COMPLETE.
// The launcher passes it on as WT_COMPLETE.
// Without words they want a script that registers a completer; after `--` they want the candidates for a command line.
import type { Context } from "../../../cli/context.ts";
import { renderEngine } from "../../../shell/completions.ts";
import { checkCommandName } from "../../../shell/function.ts";
import { parseShell, type Shell } from "../../../shell/shells.ts";
import { ignoringSystemErrors } from "../../../system/checked_file.ts";
import { isDirectory, namesIn } from "../../../system/files.ts";
import { join, resolve } from "../../../system/path.ts";
import { type Env, run } from "../../../system/process.ts";
import { calledAs } from "./name.ts";
import { completionRows, renderCompletionScript } from "./script.ts";

type Candidate = [word: string, description: string];

/** How the engine describes a branch. */
const BRANCH_KINDS = ["worktree", "branch", "remote"];

/** In bash and zsh, the caller goes on to call a function by a name that it has worked out for itself. */
function registration({ root, env }: Context, shell: Shell): string {
  const name = env.WORKTRUNK_COMPLETE_NAME || calledAs(env);
  checkCommandName(name);
  const script = renderCompletionScript(root, shell, name);
  const suffix = name.replaceAll("-", "_");
  if (shell === "zsh") return `${script}function _clap_dynamic_completer_${suffix} { _${name} "$@"; }\n`;
  if (shell !== "bash") return script;
  const withSpace = "\\builtin compopt +o nospace +o bashdefault 2>/dev/null";
  return `${script}function _clap_complete_${suffix} { ${withSpace}; __wt_complete "$@"; }\n`;
}

/** From after the command's name to the word under the cursor. */
function wordsOf(line: readonly string[], shell: Shell, env: Env): string[] {
  const index = /^\d+$/.test(env._CLAP_COMPLETE_INDEX ?? "") ? Number(env._CLAP_COMPLETE_INDEX) : line.length - 1;
  if (index < 1) return [];
  const [before, current] = [line.slice(1, index), line[index] ?? ""];
  // Bash makes three words of `--flag=value`.
  if (shell === "bash") return [...before.filter((word) => word !== "="), current === "=" ? "" : current];
  return [...before, current];
}

function pathsFor(word: string, foldersOnly: boolean, env: Env): Candidate[] {
  const [, flag = "", folder = "", start = ""] = /^(--[\w-]+=)?(.*\/)?(.*)$/s.exec(word) ?? [];
  const found: Candidate[] = [];
  ignoringSystemErrors(() => {
    const place = resolve(Deno.cwd(), folder.replace(/^~(?=\/)/, () => env.HOME ?? "~") || ".");
    for (const name of namesIn(place)) {
      if (!name.startsWith(start) || (start === "" && name.startsWith(".")) || /\p{Cc}/u.test(name)) continue;
      const isFolder = isDirectory(join(place, name));
      if (isFolder || !foldersOnly) found.push([`${flag}${folder}${name}${isFolder ? "/" : ""}`, ""]);
    }
  });
  return found;
}

async function candidatesFor(words: string[], shell: Shell, { root, env }: Context): Promise<Candidate[]> {
  const current = words.at(-1);
  if (current === undefined) return [];
  const engine = renderEngine(completionRows(root));
  const lines = (await run("sh", ["-c", engine, "sh", ...words], { cwd: Deno.cwd(), env })).stdout.split("\n");
  if (lines[0] === ":files" || lines[0] === ":folders") return pathsFor(current, lines[0] === ":folders", env);
  // These two can match in the middle of a branch's name.
  const matchesItself = shell === "fish" || shell === "zsh";
  return lines.filter((line) => line !== "").flatMap((line): Candidate[] => {
    const [word = "", description = ""] = line.split("\t");
    const fits = word.startsWith(current) || (matchesItself && BRANCH_KINDS.includes(description));
    return fits ? [[word, description]] : [];
  });
}

function spelled([word, description]: Candidate, shell: Shell): string {
  if (shell === "zsh") return word.replace(/[\\:]/g, "\\$&") + (description && `:${description}`);
  return (shell === "fish" || shell === "nushell") && description ? `${word}\t${description}` : word;
}

export async function answerCompletion(shellName: string, argv: readonly string[], context: Context): Promise<void> {
  const shell = parseShell(shellName);
  if (argv.length <= 1) return context.stdout.write(registration(context, shell));
  const candidates = await candidatesFor(wordsOf(argv.slice(1), shell, context.env), shell, context);
  context.stdout.write(candidates.map((candidate) => spelled(candidate, shell)).join(context.env._CLAP_IFS || "\n"));
}
