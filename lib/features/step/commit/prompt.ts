// The prompt for a commit message. Import it on first use: it loads the template engine.
import { expandHome, userConfigPath } from "../../../config/paths.ts";
import type { Session } from "../../../config/session.ts";
import { render, variablesFor } from "../../../config/template/render.ts";
import { readLog } from "../../../git/commits.ts";
import { emptyTree } from "../../../git/diff.ts";
import { decodeText } from "../../../system/encoding.ts";
import { WtError } from "../../../system/errors.ts";
import { isDirectory, unlessMissing } from "../../../system/files.ts";
import { dirname, resolve } from "../../../system/path.ts";
import { COMMIT_PROMPT, SQUASH_PROMPT } from "./default_prompts.ts";
import { type Draft, GUIDANCE } from "./draft.ts";
import { stagedDiff, stagedStat } from "./prompt_diff.ts";

const RECENT_COMMITS = 5;

function chooseTemplate({ config }: Session, squashing: boolean): { label: string; template: string } {
  const key = squashing ? "commit.generation.squash-template" : "commit.generation.template";
  const [inline, file] = [config.get(key), config.get(`${key}-file`)];
  if (inline && file) throw new WtError(`Both ${key} and ${key}-file are set`, "Keep one of them.");
  if (!file) return { label: key, template: inline || (squashing ? SQUASH_PROMPT : COMMIT_PROMPT) };
  // Not relative to the worktree, where the project could supply the file.
  const path = resolve(dirname(userConfigPath(config.inputs)), expandHome(file, config.inputs.env));
  const bytes = isDirectory(path) ? undefined : unlessMissing(() => Deno.readFileSync(path));
  if (!bytes) throw new WtError(`There is no template file at ${path}`, `Create it, or change ${key}-file.`);
  return { label: path, template: decodeText(bytes).text };
}

export async function renderPrompt(session: Session, draft: Draft): Promise<string> {
  const { repo, config } = session;
  const { git, worktree, commits } = draft;
  const { label, template } = chooseTemplate(session, commits.length > 0);
  const parent = draft.squashSince ?? worktree.head;
  const since = parent ?? await emptyTree(git);
  const [general, diff, stat, recent] = await Promise.all([
    variablesFor(repo, worktree),
    stagedDiff(git, since),
    stagedStat(git, since),
    parent ? readLog(git, ["--no-merges", `--max-count=${RECENT_COMMITS}`, parent]) : [],
  ]);
  const asPrinted = (text: string): string => text && config.follows("messages") ? `${text}\n` : text;
  const variables = {
    ...general,
    branch: worktree.branch ?? "HEAD",
    git_diff: asPrinted(diff),
    git_diff_stat: asPrinted(stat),
    recent_commits: recent.map(({ subject }) => subject),
    commit_details: commits.toReversed().map(({ subject, body }) => ({ subject, body })),
    target_branch: draft.target ?? general.default_branch,
  };
  const guidance = (author: string, text: string | undefined): string =>
    text ? render(repo, `the ${author}'s template-append`, text, variables, true).trim() : "";
  return render(repo, label, template, {
    ...variables,
    user_guidance: guidance("user", config.get(GUIDANCE)),
    project_guidance: guidance("project", draft.guidance),
  }, true);
}
