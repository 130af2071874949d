// Git prints a file's content as it is, escape codes included, so a filter goes in front of its pager.
import { shellQuote } from "../system/text.ts";
import type { Repo } from "./repository.ts";

/** Colours pass, since git's own look the same as a file's. */
const FILTER = String.raw`{
  sub(/\r$/, ""); gsub(/\r\033\[m/, "\033[m")
  gsub(/[\001-\010\013-\032\034-\037\177]|\302[\200-\237]/, "?")
  count = split($0, parts, "\033")
  printf "%s", parts[1]
  for (i = 2; i <= count; i++) printf "%s%s", (parts[i] ~ /^\[[0-9;:]*m/ ? "\033" : "\\u{1b}"), parts[i]
  print ""
}`;

/** The pager of `git diff`, as git would choose it. */
async function chosenPager({ git, config, env }: Repo): Promise<string> {
  const own = config.get("pager.diff");
  if (own !== undefined && /^(false|no|off|0|)$/i.test(own)) return "cat";
  if (own !== undefined && !config.isTrue("pager.diff") && env.GIT_PAGER === undefined) return own;
  return await git.ask(["var", "GIT_PAGER"]) || "cat";
}

/** A value for `GIT_PAGER`. The trap keeps the shell waiting for a pager that takes Ctrl-C as a key. */
export async function filteringPager(repo: Repo): Promise<string> {
  return `trap : INT; LC_ALL=C awk ${shellQuote(FILTER)} | sh -c ${shellQuote(await chosenPager(repo))}`;
}
