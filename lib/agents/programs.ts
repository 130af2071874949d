// The coding agents that wt knows how to start.

export interface Program {
  /** What stands between the program's name and a first prompt, for `sh`. It ends where the prompt's word begins. */
  beforePrompt: string;
  /** Matches the foot of its screen while it asks something, such as whether to trust a folder. */
  question: RegExp;
  /** The npm package that has it. */
  package: string;
}

/** In the order in which they are looked for on PATH. */
export const PROGRAMS: ReadonlyMap<string, Program> = new Map([
  ["claude", {
    beforePrompt: "-- ",
    question: /^\W*❯ \d\. |Enter to confirm|Press Enter to continue/m,
    package: "@anthropic-ai/claude-code",
  }],
  ["codex", {
    beforePrompt: "-- ",
    question: /^\W*› \d\. |Press enter to (continue|confirm)/m,
    package: "@openai/codex",
  }],
  ["gemini", { beforePrompt: "--prompt-interactive=", question: /^\W*● \d\. /m, package: "@google/gemini-cli" }],
  ["opencode", { beforePrompt: "--prompt=", question: /Permission required/, package: "opencode-ai" }],
]);

/** Set for a program that wt itself asks for a commit message or a summary. It is no agent of that branch. */
export const NO_AGENT_VARIABLE: string = "WT_NO_AGENT";

const FOOT_LINES = 16;

export function showsQuestion(program: string, screen: string): boolean {
  const foot = screen.split("\n").filter((line) => line.trim() !== "").slice(-FOOT_LINES).join("\n");
  return PROGRAMS.get(program)?.question.test(foot) ?? false;
}
