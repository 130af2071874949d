// The gitignore patterns that narrow a copy: `.worktreeinclude` and `step.copy-ignored.exclude`.
import { brokenPatternLimit } from "../../../config/limits.ts";
import type { Session } from "../../../config/session.ts";
import { decodeText } from "../../../system/encoding.ts";
import { WtError } from "../../../system/errors.ts";
import { unlessMissing } from "../../../system/files.ts";
import { join } from "../../../system/path.ts";

/** The matcher remembers every path it has seen, so it is replaced after this many. */
const MATCHER_LIFE = 5000;
/** Of one list, since each `{a,b}` doubles them. */
const MOST_ALTERNATIVES = 2000;
/** An escape or a class, in which a brace or a comma is an ordinary character; or any one character. */
const TOKEN = /\\.|\[[!^]?\]?[^\]]*\]|./gsu;

/** Takes a path within the worktree; a folder's ends in a slash. */
export type Matcher = (path: string) => boolean;

/** The patterns that the first `{a,b}` stands for: none if there is no brace, `undefined` if it is not closed. */
function openFirstGroup(pattern: string): string[] | undefined {
  const cuts: number[] = [];
  let depth = 0;
  for (const { 0: token, index } of pattern.matchAll(TOKEN)) {
    if ((token === "{" && ++depth === 1) || (token === "," && depth === 1)) cuts.push(index);
    if (token !== "}" || depth === 0 || --depth > 0) continue;
    const [before, after] = [pattern.slice(0, cuts[0]), pattern.slice(index + 1)];
    return cuts.map((cut, position) => before + pattern.slice(cut + 1, cuts[position + 1] ?? index) + after);
  }
  return depth === 0 ? [] : undefined;
}

/** Each pattern, then its alternatives. It stays itself too, since a name may have braces. */
function withAlternatives({ config }: Session, lines: readonly string[], source: string): string[] {
  let made = 0;
  const expand = (pattern: string): string[] => {
    const choices = openFirstGroup(pattern);
    if (!choices && config.follows("exit-codes")) {
      throw new WtError(`${source} has a { that is not closed: ${pattern}`, "Close it, or write it as \\{.");
    }
    if ((made += choices?.length ?? 0) > MOST_ALTERNATIVES) {
      throw new WtError(`${source} may have at most ${MOST_ALTERNATIVES} alternatives`, "Simplify its patterns.");
    }
    return choices?.length ? choices.flatMap(expand) : [pattern];
  };
  return lines.filter((line) => !line.startsWith("#")).flatMap((line) => [...new Set([line, ...expand(line)])]);
}

export function ignoresCase({ repo }: Session): boolean {
  return /^(true|yes|on|1)$/i.test(repo.config.get("core.ignorecase") ?? "");
}

async function matcher(session: Session, text: string, source: string): Promise<Matcher> {
  const { ignore } = await import("../../../deps/ignore.ts");
  const options = { ignorecase: ignoresCase(session), allowRelativePaths: true };
  const rules = ignore(options).add(withAlternatives(session, text.split(/\r?\n/), source));
  let current = rules;
  let uses = 0;
  return (path: string): boolean => {
    if (uses++ % MATCHER_LIFE === 0) current = ignore(options).add(rules);
    return current.ignores(path);
  };
}

/** What a worktree's `.worktreeinclude` lists, if it has one. */
export async function readIncludes(session: Session, root: string): Promise<Matcher | undefined> {
  const path = join(root, ".worktreeinclude");
  const bytes = unlessMissing(() => Deno.readFileSync(path));
  if (!bytes) return undefined;
  const text = decodeText(bytes).text.replace(/\r\n?/g, "\n");
  const broken = brokenPatternLimit([text]);
  if (broken) throw new WtError(`${session.host.showPath(path)} ${broken}`, "Simplify its patterns.");
  return await matcher(session, text, session.host.showPath(path));
}

export async function readExcludes(session: Session): Promise<Matcher> {
  const key = "step.copy-ignored.exclude";
  const patterns = session.config.userFirst.flatMap(({ values }) => values.get(key) as string[] ?? []);
  return patterns.length === 0 ? (): boolean => false : await matcher(session, patterns.join("\n"), key);
}
