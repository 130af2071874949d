import { exists } from "../system/files.ts";
import { dirname, isAbsolute, isWindows, join, resolve } from "../system/path.ts";
import type { Env } from "../system/process.ts";

export const PROJECT_CONFIG = ".config/wt.toml";
/** In the primary worktree, for all of them, and never committed. */
export const LOCAL_CONFIG = ".config/wt.local.toml";
const CONFIG_NAME = "worktrunk/config.toml";

/** What decides where config comes from. */
export interface ConfigInputs {
  /** The directory that relative paths start from. */
  cwd: string;
  env: Env;
  /** `--config`. */
  file?: string;
  /** `--config-set`. */
  overrides?: readonly string[];
}

export function homeOf(env: Env): string | undefined {
  return (isWindows ? env.USERPROFILE : undefined) ?? (env.HOME || undefined);
}

export function expandHome(path: string, env: Env): string {
  return path.replace(isWindows ? /^~(?=[/\\]|$)/ : /^~(?=\/|$)/, () => homeOf(env) ?? "~");
}

function configHome(env: Env): string {
  if (env.XDG_CONFIG_HOME && isAbsolute(env.XDG_CONFIG_HOME)) return env.XDG_CONFIG_HOME;
  return isWindows && env.APPDATA ? env.APPDATA : join(homeOf(env) ?? "/", ".config");
}

/** What wt remembers for the user across repositories. */
export function stateFolder(env: Env): string {
  if (env.XDG_STATE_HOME && isAbsolute(env.XDG_STATE_HOME)) return join(env.XDG_STATE_HOME, "wt");
  if (isWindows && env.LOCALAPPDATA) return join(env.LOCALAPPDATA, "wt/state");
  return join(homeOf(env) ?? "/", ".local/state/wt");
}

export function userConfigPath({ cwd, env, file }: ConfigInputs): string {
  const chosen = file ?? env.WORKTRUNK_CONFIG_PATH;
  return chosen ? resolve(cwd, expandHome(chosen, env)) : join(configHome(env), CONFIG_NAME);
}

export function systemConfigPath({ cwd, env }: ConfigInputs): string {
  if (env.WORKTRUNK_SYSTEM_CONFIG_PATH) return resolve(cwd, env.WORKTRUNK_SYSTEM_CONFIG_PATH);
  const folders = isWindows ? [env.PROGRAMDATA ?? ""] : (env.XDG_CONFIG_DIRS ?? "").split(":");
  const paths = folders.filter(isAbsolute).map((folder) => join(folder, CONFIG_NAME));
  return paths.find(exists) ?? paths[0] ?? join("/etc/xdg", CONFIG_NAME);
}

/** A relative override starts at the worktree's root, so it means the same from every subdirectory. */
export function projectConfigPath(worktreeRoot: string, env: Env): string {
  return resolve(worktreeRoot, expandHome(env.WORKTRUNK_PROJECT_CONFIG_PATH || PROJECT_CONFIG, env));
}

export function approvalsPath(inputs: ConfigInputs): string {
  const chosen = inputs.env.WORKTRUNK_APPROVALS_PATH;
  return chosen ? resolve(inputs.cwd, chosen) : join(dirname(userConfigPath(inputs)), "approvals.toml");
}
