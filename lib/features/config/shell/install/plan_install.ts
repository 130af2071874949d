import { findShellProgram, installedShells, usersShell } from "../../../../shell/installed.ts";
import { probeShell, type ShellReport } from "../../../../shell/probe/probe.ts";
import { parseShell, type Shell, SHELL_NAMES, SHELLS } from "../../../../shell/shells.ts";
import { WtError } from "../../../../system/errors.ts";
import { exists, realPath } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { basename, dirname, join } from "../../../../system/path.ts";
import type { Env } from "../../../../system/process.ts";
import { findProgram, findWindowsTerminal } from "../../../../system/programs.ts";
import { command } from "../../../../system/text.ts";
import { addLine, removeFile, removeLines, retireFile, type Step, writeFile } from "./changes.ts";
import { contentOf, isWrittenByInstall, textOf } from "./content.ts";
import {
  autoloadContents,
  autoloadPaths,
  autoloads,
  type AutoloadShell,
  loadingLine,
  type Names,
  profileLine,
} from "./loaders.ts";
import { bashProfiles, olderNushellPlace, startUpFiles } from "./places.ts";
import { locate, merged, nothingToDo, type Plan, type Request, type Target } from "./plan.ts";
import { hasLine, hasRemovableLine } from "./rc_line.ts";
import { fileWithLoader } from "./traces.ts";
import { isWorktrunkFile, type Loader, loadersIn, parseLoader } from "./worktrunk.ts";

function alreadyInstalled({ shell, place }: Target, host: Host): Plan {
  return nothingToDo(`${shell}: already installed in ${host.showPath(place)}`);
}

/** fish and nushell write a blank start-up file whenever they first start, also when the doctor starts them. */
function showsUse(shell: Shell, file: string): boolean {
  if (!autoloads(shell)) return exists(file);
  return textOf(file).replace(/#.*|if status is-interactive|\bend\b/g, "").trim() !== "";
}

function isReplaceable(path: string, { likeWorktrunk }: Request): boolean {
  return isWrittenByInstall(path) || isWorktrunkFile(path, ({ byWorktrunk }) => byWorktrunk || likeWorktrunk);
}

export async function targetsInUse(request: Request, host: Host): Promise<Target[]> {
  const { env, commandName, likeWorktrunk } = request;
  if (request.shell) return locate([request.shell], env, host);
  const shells = likeWorktrunk ? SHELLS : installedShells(env);
  const [targets, current] = await Promise.all([locate(shells, env, host), usersShell(env)]);
  const loginName = basename(env.SHELL ?? "");
  const login = SHELL_NAMES.includes(loginName) ? parseShell(loginName) : undefined;
  const inUse = targets.filter(({ shell, place }) =>
    shell === current || shell === login || startUpFiles(shell, place, env).some((file) => showsUse(shell, file)) ||
    (autoloads(shell) && autoloadPaths(shell, place, commandName).some((path) => isReplaceable(path, request))) ||
    (likeWorktrunk && shell === "fish" && exists(join(place, "functions")))
  );
  if (inUse.length > 0) return inUse;
  throw new WtError("Cannot tell which shell you use", "Name it, as in `wt config shell install zsh`.");
}

/** How the shell fares as it is set up now; `undefined` if it is not installed. */
export async function tryShell(
  shell: Shell,
  { env, commandName }: Request,
  host: Host,
): Promise<ShellReport | undefined> {
  if (!findShellProgram(shell, env)) return undefined;
  return await probeShell(shell, { env, commandName, signal: host.signal, loadedIn: fileWithLoader(shell, env, host) });
}

/** The launchers that Deno and npm write look for their runtime on PATH. */
function runtimeOf(launcher: string, env: Env): string | undefined {
  const runtime = Deno.statSync(launcher).size < 65_536 && /\b(?:exec|env) (deno|node)\b/.exec(textOf(launcher))?.[1];
  return runtime ? findProgram(runtime, env) : undefined;
}

function namesFor({ commandName, env }: Request): Names {
  const program = findProgram(commandName, env) ? commandName : "wt";
  const launcher = findProgram(program, env);
  const needed = launcher ? [launcher, runtimeOf(launcher, env) ?? launcher] : [];
  const folders = [...new Set(needed.map(dirname))];
  return { commandName, program, home: env.HOME, folders: folders.some((path) => /[\r\n]/.test(path)) ? [] : folders };
}

/** fish reads conf.d first, and then never looks in functions/ for a function that it already has. */
function staleFiles(shell: Shell, folder: string, commandName: string): string[] {
  const path = join(folder, "conf.d", `${commandName}.fish`);
  const defines = new RegExp(`^\\s*function\\s+${commandName}(\\s|;|$)|^[^#\\n]*config shell init fish`, "m");
  return shell === "fish" && defines.test(textOf(path)) ? [path] : [];
}

/** Where earlier versions of Worktrunk put the function, and where it would hide the new one. */
function olderFiles(shell: AutoloadShell, place: string, request: Request): string[] {
  const { commandName, env } = request;
  const [folder, extension] = shell === "fish" ? [join(place, "conf.d"), "fish"] : [olderNushellPlace(env), "nu"];
  const path = join(folder, `${commandName}.${extension}`);
  return realPath(folder) !== realPath(place) && isReplaceable(path, request) ? [path] : [];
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
  const older = olderFiles(shell, place, request);
  const stale = staleFiles(shell, place, request.commandName).filter((path) => !older.includes(path));
  const installed = older.length > 0 || paths.some((path) => isReplaceable(path, request));
  if ((!installed || stale.length > 0) && (await tryShell(shell, request, host))?.status === "working") {
    return nothingToDo(`${shell}: integration already works`);
  }

  const plan: Plan = { steps: stale.map((path) => retireFile(path, host)), notes: [] };
  for (const [index, path] of paths.entries()) {
    const content = contents[index] ?? "";
    if (exists(realPath(path)) && !isReplaceable(path, request)) {
      const problem = `${host.showPath(path)} is a file of your own, so it is left alone`;
      const remedy = "Move it away and run this command again, or choose another name with --cmd.";
      // The function is of use without its completions, but not the other way round.
      if (index === 0) return { steps: [{ problem, remedy }], notes: [] };
      plan.notes.push({ kind: "info", message: problem });
    } else if (textOf(path) !== content) plan.steps.push(writeFile(path, content, host));
  }
  plan.steps.push(...older.map((path) => removeFile(path, host)));
  return plan.steps.length > 0 ? plan : merged([plan, alreadyInstalled({ shell, place }, host)]);
}

/** A profile that reads .bashrc gets the function from there, unless the probe has shown otherwise. */
export function planProfile(report: ShellReport | undefined, request: Request, host: Host): Step[] {
  if (report?.shell !== "bash" || report.login === "working") return [];
  const profiles = bashProfiles(request.env);
  const profile = profiles.find((path) => exists(realPath(path))) ?? profiles.at(-1) as string;
  const [line, text] = [profileLine(namesFor(request)), textOf(profile)];
  const awaitsBashrc = report.interactive !== "working" && /^[^#\n]*\.bashrc/m.test(text);
  return awaitsBashrc || text.includes(line) ? [] : [addLine(profile, line, request.commandName, host)];
}

/** Worktrunk's line runs the program of the function's name, so it loads this function as long as there is one. */
async function planLine(
  shell: Exclude<Shell, AutoloadShell>,
  place: string,
  request: Request,
  host: Host,
): Promise<Plan> {
  const { commandName, env, likeWorktrunk } = request;
  const works = ({ program, losesLineBreaks }: Loader): boolean =>
    !losesLineBreaks && (program === "wt" || !!findProgram(program, env));
  const loaders = loadersIn(textOf(place)).filter((loader) =>
    loader.commandName === commandName && loader.shell === shell
  );
  const adopted = loaders.some((loader) => works(loader) && (loader.byWorktrunk || likeWorktrunk));
  const installed = alreadyInstalled({ shell, place }, host);
  if (adopted && likeWorktrunk) return installed;

  const report = await tryShell(shell, request, host);
  const line = loadingLine(shell, namesFor(request));
  const known = adopted || hasLine(contentOf(place), commandName);
  const profile = planProfile(report, request, host);
  if (report?.interactive === "working" && (report.status === "working" || shell === "bash")) {
    const but = report.status === "working" ? "" : ", but not in a login shell";
    return { ...known ? installed : nothingToDo(`${shell}: integration already works${but}`), steps: profile };
  }
  if (textOf(place).includes(line) || (known && !report)) return { ...installed, steps: profile };
  const isDead = (line: string): boolean => {
    const loader = parseLoader(line);
    return loader?.commandName === commandName && loader.byWorktrunk;
  };
  const removal = hasRemovableLine(contentOf(place), isDead) ? [removeLines(place, isDead, host)] : [];
  return { steps: [...removal, addLine(place, line, commandName, host), ...profile], notes: [] };
}

/** What it takes to give the shells the function. `scriptFor` renders what `wt config shell init` prints. */
export async function planInstall(
  targets: Target[],
  request: Request,
  scriptFor: (shell: Shell) => string,
  host: Host,
): Promise<Plan> {
  const { env } = request;
  const names = namesFor(request);
  const plan = merged(
    await Promise.all(
      targets.map(({ shell, place }) =>
        autoloads(shell)
          ? planFiles(shell, place, request, scriptFor(shell), host)
          : planLine(shell, place, request, host)
      ),
    ),
  );
  if (!findProgram(names.program, env)) {
    const hint = `Add its folder to PATH, so that ${command`${names.program}`} runs it.`;
    plan.notes.push({ kind: "warning", message: "The shells cannot load the function while wt is not on PATH", hint });
  }
  const terminal = request.commandName === "wt" && findWindowsTerminal(env);
  if (terminal) {
    plan.notes.push({
      kind: "warning",
      message: `Windows Terminal is also called wt (${terminal.path})`,
      hint: "Where the function is loaded, that is `wt.exe`. To leave it the name, add `--cmd git-wt`.",
    });
  }
  return plan;
}
