// Where each program keeps its settings, and whether they make it tell wt what it is doing.
import { expandHome, homeOf } from "../../../config/paths.ts";
import { ignoringSystemErrors } from "../../../system/checked_file.ts";
import { WtError } from "../../../system/errors.ts";
import { readText } from "../../../system/files.ts";
import { join, resolve } from "../../../system/path.ts";
import type { Env } from "../../../system/process.ts";

interface Wiring {
  title: string;
  /** The variable that moves its folder, and where the folder then lies beneath the variable's value. */
  moved: [variable: string, beneath: string];
  /** Otherwise, where it lies beneath HOME. */
  folder: string;
  /** The file in that folder that wires it, and what shows that it does. */
  file: string;
  sign: RegExp;
}

export const WIRINGS = {
  claude: {
    title: "Claude Code",
    moved: ["CLAUDE_CONFIG_DIR", "."],
    folder: ".claude",
    file: "settings.json",
    sign: /"wt@wt"\s*:\s*true|plugins claude hook/,
  },
  codex: {
    title: "Codex",
    moved: ["CODEX_HOME", "."],
    folder: ".codex",
    file: "hooks.json",
    sign: /plugins codex hook/,
  },
  gemini: {
    title: "Gemini CLI",
    moved: ["GEMINI_CLI_HOME", ".gemini"],
    folder: ".gemini",
    file: "settings.json",
    sign: /plugins gemini hook/,
  },
  opencode: {
    title: "OpenCode",
    moved: ["XDG_CONFIG_HOME", "opencode"],
    folder: ".config/opencode",
    file: "plugins/wt.js",
    sign: /plugins opencode install/,
  },
  pi: {
    title: "pi",
    moved: ["PI_CODING_AGENT_DIR", "."],
    folder: ".pi/agent",
    file: "extensions/wt.js",
    sign: /plugins pi install/,
  },
} as const satisfies Record<string, Wiring>;

export type PluginName = keyof typeof WIRINGS;

export function hasPlugin(program: string): program is PluginName {
  return Object.hasOwn(WIRINGS, program);
}

function findFolder(program: PluginName, env: Env, cwd: string): string | undefined {
  const { moved: [variable, beneath], folder } = WIRINGS[program];
  const [chosen, home] = [env[variable], homeOf(env)];
  return chosen ? join(resolve(cwd, expandHome(chosen, env)), beneath) : home ? join(home, folder) : undefined;
}

export function settingsFolder(program: PluginName, env: Env, cwd: string): string {
  const { title, moved: [variable] } = WIRINGS[program];
  const folder = findFolder(program, env, cwd);
  if (folder) return folder;
  throw new WtError("HOME is not set", `Set it, or say where ${title} keeps its settings with ${variable}.`);
}

/** Reads one file, and so does not know whether the plugin is up to date. */
export function isWired(program: string, env: Env, cwd: string = "/"): boolean {
  if (!hasPlugin(program)) return false;
  const [folder, { file, sign }] = [findFolder(program, env, cwd), WIRINGS[program]];
  return folder !== undefined && sign.test(ignoringSystemErrors(() => readText(join(folder, file))) ?? "");
}
