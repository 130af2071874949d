import { findShellProgram, installedShells, usersShell } from "../../../../shell/installed.ts";
import { probeShell } from "../../../../shell/probe.ts";
import { parseShell, type Shell, SHELL_NAMES, SHELLS } from "../../../../shell/shells.ts";
import { WtError } from "../../../../system/errors.ts";
import { exists, realPath } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { basename, join } from "../../../../system/path.ts";
import { findProgram } from "../../../../system/programs.ts";
import { command } from "../../../../system/text.ts";
import { addLine, removeFile, removeLines, retireFile, writeFile } from "./changes.ts";
import { contentOf, isWrittenByInstall, textOf } from "./content.ts";
import { autoloadContents, autoloadPaths, autoloads, type AutoloadShell, loadingLine, type Names } from "./loaders.ts";
import { olderNushellPlace, startUpFiles } from "./places.ts";
import { locate, merged, nothingToDo, type Plan, type Request, type Target } from "./plan.ts";
import { hasLine, hasRemovableLine } from "./rc_line.ts";
import { isWorktrunkFile, type Loader, loadersIn, parseLoader } from "./worktrunk.ts";

function alreadyInstalled({ shell, place }: Target, host: Host): Plan {
  return nothingToDo(
    `${shell}: already installed in ${host.showPath(place)}`,
    "If a new shell does not have it, `wt doctor` says why.",
  );
}

/** fish and nushell write a blank start-up file whenever they first start, also when the doctor starts them. */
function showsUse(shell: Shell, file: string): boolean {
  if (!autoloads(shell)) return exists(file);
  return textOf(file).replace(/#.*|if status is-interactive|\bend\b/g, "").trim() !== "";
}

function isReplaceable(path: string, { likeWorktrunk }: Request): boolean {
  return isWrittenByInstall(path) || isWorktrunkFile(path, ({ byWorktrunk }) => byWorktrunk || likeWorktrunk);
}

async function targetsInUse(request: Request, host: Host): Promise<Target[]> {
  const { env, commandName, likeWorktrunk } = request;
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
  const working = !installed || stale.length > 0 ? await alreadyWorking(shell, request, host) : undefined;
  if (working) return working;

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
  const installed = loaders.some((loader) => works(loader) && (loader.byWorktrunk || likeWorktrunk));
  if (installed || hasLine(contentOf(place), commandName)) return alreadyInstalled({ shell, place }, host);
  const working = await alreadyWorking(shell, request, host);
  if (working) return working;
  const isDead = (line: string): boolean => {
    const loader = parseLoader(line);
    return loader?.commandName === commandName && loader.byWorktrunk;
  };
  const removal = hasRemovableLine(contentOf(place), isDead) ? [removeLines(place, isDead, host)] : [];
  return { steps: [...removal, addLine(place, loadingLine(shell, namesFor(request)), commandName, host)], notes: [] };
}

/** What it takes to give the shells the function. `scriptFor` renders what `wt config shell init` prints. */
export async function planInstall(request: Request, scriptFor: (shell: Shell) => string, host: Host): Promise<Plan> {
  const { env } = request;
  const names = namesFor(request);
  host.report({ kind: "progress", message: "Asking the shells how they are set up" });
  const targets = await (request.shell ? locate([request.shell], env, host) : targetsInUse(request, host));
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
  return plan;
}
