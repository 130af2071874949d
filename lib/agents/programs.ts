// The coding agents that wt knows how to start.

export interface Program {
  /** What always follows its name. */
  options?: string;
  /** What stands between the program's name and a first prompt, for `sh`. It ends where the prompt's word begins. */
  beforePrompt: string;
  /** Prompts that it takes for a subcommand or an option even there. */
  misreads?: RegExp;
  /** It also takes a first prompt from a pipe, and leaves that as it is, unlike a paste. */
  readsPipe?: true;
  /** On a busy machine it takes the Enter after a paste for a line break. */
  missesEnter?: true;
  /** Matches the foot of its screen while it asks something, such as whether to trust a folder. */
  question: RegExp;
  /** Matches it while it works. For the programs that do not say when a question has been answered. */
  work?: RegExp;
  /** The npm package that has it. */
  package: string;
}

/** In the order in which they are looked for on PATH. */
export const PROGRAMS: ReadonlyMap<string, Program> = new Map([
  ["claude", {
    beforePrompt: "-- ",
    misreads: /^[\w-]+$|^--[\w-]+=/,
    readsPipe: true,
    question: /^\W*❯ \d\. |[Ee]nter to (confirm|select)|Press Enter to continue|· esc to cancel/m,
    package: "@anthropic-ai/claude-code",
  }],
  ["codex", {
    // Its daemon would run the hooks of every window's Codex, as a child of the first, and would outlive `stop`.
    options: "--no-daemon",
    beforePrompt: "-- ",
    question: /^\W*› \d\. |Press enter to (continue|confirm)|· esc back/m,
    work: /esc to interrupt/,
    package: "@openai/codex",
  }],
  ["gemini", {
    beforePrompt: "--prompt-interactive=",
    missesEnter: true,
    question: /^\W*● \d\. /m,
    work: /\(esc to cancel, /,
    package: "@google/gemini-cli",
  }],
  ["opencode", {
    beforePrompt: "--prompt=",
    question: /△ Permission required|enter (submit|confirm) +esc dismiss/,
    package: "opencode-ai",
  }],
  ["pi", {
    beforePrompt: "-- ",
    misreads: /^@/,
    question: /↑↓ navigate/,
    package: "@earendil-works/pi-coding-agent",
  }],
]);

/** Set for a program that wt itself asks for a commit message or a summary. It is no agent of that branch. */
export const NO_AGENT_VARIABLE: string = "WT_NO_AGENT";

/** Codex's daemon serves every window, but has the ancestors and the environment of the first. */
export function isSharedServer(process: { args: string[] } | undefined): boolean {
  return process?.args[1] === "app-server";
}

const FOOT_LINES = 16;

function footOf(screen: string): string {
  return screen.split("\n").filter((line) => line.trim() !== "").slice(-FOOT_LINES).join("\n");
}

export function showsQuestion(program: string, screen: string): boolean {
  return PROGRAMS.get(program)?.question.test(footOf(screen)) ?? false;
}

export function showsWork(program: string, screen: string): boolean {
  return !showsQuestion(program, screen) && (PROGRAMS.get(program)?.work?.test(footOf(screen)) ?? false);
}
