import { findShellProgram, installedShells, usersShell } from "../../../../shell/installed.ts";
import { probeShell } from "../../../../shell/probe.ts";
import { parseShell, type Shell, SHELL_NAMES, SHELLS } from "../../../../shell/shells.ts";
import { WtError } from "../../../../system/errors.ts";
import { exists, realPath } from "../../../../system/files.ts";
import type { Host, Report } from "../../../../system/host.ts";
import { basename, join } from "../../../../system/path.ts";
import type { Env } from "../../../../system/process.ts";
import { findProgram } from "../../../../system/programs.ts";
import { command } from "../../../../system/text.ts";
import {
  addLine,
  contentOf,
  isWrittenByInstall,
  removeFile,
  removeLine,
  retireFile,
  type Step,
  textOf,
  writeFile,
} from "./changes.ts";
import { autoloadContents, autoloadPaths, autoloads, type AutoloadShell, loadingLine, type Names } from "./loaders.ts";
import { findPlace, startUpFiles, usualPlace } from "./places.ts";
import { hasLine } from "./rc_line.ts";

export interface Request {
  /** Absent when the user named none. */
  shell: Shell | undefined;
  commandName: string;
  env: Env;
}

export interface Plan {
  steps: Step[];
  /** What needs no change, and why. */
  notes: Report[];
}

interface Target {
  shell: Shell;
  place: string;
}

function merged(plans: Plan[]): Plan {
  return { steps: plans.flatMap((plan) => plan.steps), notes: plans.flatMap((plan) => plan.notes) };
}

function nothingToDo(message: string, hint?: string): Plan {
  return { steps: [], notes: [{ kind: "info", message, hint }] };
}

function alreadyInstalled({ shell, place }: Target, host: Host): Plan {
  return nothingToDo(
    `${shell}: already installed in ${host.showPath(place)}`,
    "If a new shell does not have it, `wt doctor` says why.",
  );
}

function locate(shells: readonly Shell[], env: Env, host: Host): Promise<Target[]> {
  return Promise.all(shells.map(async (shell) => ({ shell, place: await findPlace(shell, env, host.signal) })));
}

/** fish and nushell write a blank start-up file whenever they first start, also when the doctor starts them. */
function showsUse(shell: Shell, file: string): boolean {
  if (!autoloads(shell)) return exists(file);
  return textOf(file).replace(/#.*|if status is-interactive|\bend\b/g, "").trim() !== "";
}

async function targetsInUse({ env, commandName }: Request, host: Host): Promise<Target[]> {
  const [targets, current] = await Promise.all([locate(installedShells(env), env, host), usersShell(env)]);
  const loginName = basename(env.SHELL ?? "");
  const login = SHELL_NAMES.includes(loginName) ? parseShell(loginName) : undefined;
  const inUse = targets.filter(({ shell, place }) =>
    shell === current || shell === login || startUpFiles(shell, place, env).some((file) => showsUse(shell, file)) ||
    (autoloads(shell) && autoloadPaths(shell, place, commandName).some(isWrittenByInstall))
  );
  if (inUse.length > 0) return inUse;
  throw new WtError("Cannot tell which shell you use", "Name it, as in `wt config shell install zsh`.");
}

/** The plan for a shell where integration works without install's help; otherwise `undefined`. */
async function alreadyWorking(shell: Shell, { env, commandName }: Request, host: Host): Promise<Plan | undefined> {
  if (!findShellProgram(shell, env)) return undefined;
  const { status } = await probeShell(shell, { env, commandName, signal: host.signal });
  return status === "working" ? nothingToDo(`${shell}: integration already works`) : undefined;
}

function namesFor({ commandName, env }: Request): Names {
  return { commandName, program: findProgram(commandName, env) ? commandName : "wt" };
}

/** fish reads conf.d first, and then never looks in functions/ for a function that it already has. */
function staleFiles(shell: Shell, folder: string, commandName: string): string[] {
  const path = join(folder, "conf.d", `${commandName}.fish`);
  const defines = new RegExp(`^\\s*function\\s+${commandName}(\\s|;|$)|^[^#\\n]*config shell init fish`, "m");
  return shell === "fish" && defines.test(textOf(path)) ? [path] : [];
}

async function planFiles(
  shell: AutoloadShell,
  place: string,
  request: Request,
  script: string,
  host: Host,
): Promise<Plan> {
  const paths = autoloadPaths(shell, place, request.commandName);
  const contents = autoloadContents(shell, namesFor(request), script);
  const stale = staleFiles(shell, place, request.commandName);
  const installed = paths.some(isWrittenByInstall);
  const working = !installed || stale.length > 0 ? await alreadyWorking(shell, request, host) : undefined;
  if (working) return working;

  const plan: Plan = { steps: stale.map((path) => retireFile(path, host)), notes: [] };
  for (const [index, path] of paths.entries()) {
    const content = contents[index] ?? "";
    if (exists(realPath(path)) && !isWrittenByInstall(path)) {
      const problem = `${host.showPath(path)} is a file of your own, so it is left alone`;
      const remedy = "Move it away and run this command again, or choose another name with --cmd.";
      // The function is of use without its completions, but not the other way round.
      if (index === 0) return { steps: [{ problem, remedy }], notes: [] };
      plan.notes.push({ kind: "info", message: problem });
    } else if (textOf(path) !== content) plan.steps.push(writeFile(path, content, host));
  }
  return plan.steps.length > 0 ? plan : merged([plan, alreadyInstalled({ shell, place }, host)]);
}

/** What it takes to give the shells the function. `scriptFor` renders what `wt config shell init` prints. */
export async function planInstall(request: Request, scriptFor: (shell: Shell) => string, host: Host): Promise<Plan> {
  const { env, commandName } = request;
  const names = namesFor(request);
  host.report({ kind: "progress", message: "Asking the shells how they are set up" });
  const targets = await (request.shell ? locate([request.shell], env, host) : targetsInUse(request, host));
  const plan = merged(
    await Promise.all(targets.map(async ({ shell, place }): Promise<Plan> => {
      if (autoloads(shell)) return planFiles(shell, place, request, scriptFor(shell), host);
      if (hasLine(contentOf(place), commandName)) return alreadyInstalled({ shell, place }, host);
      return await alreadyWorking(shell, request, host) ??
        { steps: [addLine(place, loadingLine(shell, names), commandName, host)], notes: [] };
    })),
  );
  if (!findProgram(names.program, env)) {
    const hint = `Add its folder to PATH, so that ${command`${names.program}`} runs it.`;
    plan.notes.push({ kind: "warning", message: "The shells cannot load the function while wt is not on PATH", hint });
  }
  return plan;
}

function planRemoval({ shell, place }: Target, commandName: string, host: Host): Plan {
  if (autoloads(shell)) {
    const paths = autoloadPaths(shell, place, commandName).filter(isWrittenByInstall);
    return { steps: paths.map((path) => removeFile(path, host)), notes: [] };
  }
  if (hasLine(contentOf(place), commandName)) return { steps: [removeLine(place, commandName, host)], notes: [] };
  return /^[^#\n]*wt config shell init/m.test(textOf(place))
    ? nothingToDo(`${host.showPath(place)} mentions \`config shell init\` in a line that install did not add; it stays`)
    : merged([]);
}

/** What it takes to remove exactly what install added. */
export async function planUninstall({ shell, commandName, env }: Request, host: Host): Promise<Plan> {
  const reported = await locate(shell ? [shell] : SHELLS, env, host);
  // Install falls back on the usual place when a shell does not answer.
  const usual = reported.map(({ shell }) => ({ shell, place: usualPlace(shell, env) }));
  const targets = new Map([...reported, ...usual].map((target) => [realPath(target.place), target]));
  const plan = merged([...targets.values()].map((target) => planRemoval(target, commandName, host)));
  return plan.steps.length > 0 ? plan : merged([plan, nothingToDo("Nothing to remove")]);
}
