import { NO_AGENT_VARIABLE } from "../agents/programs.ts";
import type { Repo } from "../git/repository.ts";
import { WtError } from "../system/errors.ts";
import { runLogged } from "./command_log.ts";

const LONGEST_COMPLAINT = 2000;

/** Gives the user's LLM command a prompt on stdin, and returns what it prints. No answer is an error. */
export async function askModel(
  repo: Repo,
  command: string,
  prompt: string,
  label: string,
  cwd: string = repo.worktreeAround(repo.cwd)?.path ?? repo.path,
): Promise<string> {
  const { code, stdout, stderr } = await runLogged(repo, { label, script: command }, {
    cwd,
    env: { ...repo.env, [NO_AGENT_VARIABLE]: "1" },
    input: prompt,
    output: "capture",
  });
  const answer = stdout.replaceAll("\r\n", "\n").trim();
  if (code === 0 && answer !== "") return answer;
  const fault = code === 0 ? "printed nothing" : `failed with exit code ${code}`;
  // Some tools complain on stdout.
  const complaint = (stderr.trim() || answer).slice(-LONGEST_COMPLAINT);
  throw new WtError(
    `The LLM command \`${command}\` ${fault}${complaint && `:\n${complaint}`}`,
    "Nothing was changed. Mend commit.generation.command; `wt doctor` tries it out.",
  );
}
