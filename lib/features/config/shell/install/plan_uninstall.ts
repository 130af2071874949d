import { SHELLS } from "../../../../shell/shells.ts";
import { realPath } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { basename } from "../../../../system/path.ts";
import { removeFile, removeLine, removeLines } from "./changes.ts";
import { contentOf, isWrittenByInstall, textOf } from "./content.ts";
import { autoloads } from "./loaders.ts";
import { bashProfiles, olderNushellPlace, usualPlace } from "./places.ts";
import { locate, merged, nothingToDo, type Plan, type Request, type Target } from "./plan.ts";
import { hasLine, hasRemovableLine, namesInstalledIn } from "./rc_line.ts";
import { autoloadedFiles, isWorktrunkFile, type Loader, parseLoader } from "./worktrunk.ts";

/** Worktrunk's own uninstall takes no name, and removes what was installed under any. */
function isMeant(name: string, byWorktrunk: boolean, { commandName, named, likeWorktrunk }: Request): boolean {
  return name === commandName || (!named && (byWorktrunk || likeWorktrunk));
}

function loaderGoes({ commandName, byWorktrunk }: Loader, request: Request): boolean {
  return (byWorktrunk || request.likeWorktrunk) && isMeant(commandName, true, request);
}

function planFiles({ shell, place }: Target, request: Request, host: Host): Plan {
  const paths = autoloadedFiles(shell, place).filter((path) => {
    const name = basename(path).replace(/\.\w+$/, "");
    if (isWrittenByInstall(path)) return isMeant(name, false, request);
    return isMeant(name, true, request) && isWorktrunkFile(path, (loader) => loaderGoes(loader, request));
  });
  return { steps: paths.map((path) => removeFile(path, host)), notes: [] };
}

function planLines({ place }: Target, request: Request, host: Host): Plan {
  const [content, text] = [contentOf(place), textOf(place)];
  const goes = (line: string): boolean => {
    const loader = parseLoader(line);
    return loader !== undefined && namesInstalledIn(line).length === 0 && loaderGoes(loader, request);
  };
  const names = [...new Set([request.commandName, ...namesInstalledIn(text)])]
    .filter((name) => isMeant(name, false, request) && hasLine(content, name));
  const steps = [
    ...hasRemovableLine(content, goes) ? [removeLines(place, goes, host)] : [],
    ...names.map((name) => removeLine(place, name, host)),
  ];
  return steps.length === 0 && /^[^#\n]*wt config shell init/m.test(text)
    ? nothingToDo(`${host.showPath(place)} mentions \`config shell init\` in a line that install did not add; it stays`)
    : { steps, notes: [] };
}

/** What it takes to remove exactly what install added, be it this wt's or Worktrunk's. */
export async function planUninstall(request: Request, host: Host): Promise<Plan> {
  const { shell, env } = request;
  const reported = await locate(shell ? [shell] : SHELLS, env, host);
  // Install falls back on the usual place when a shell does not answer.
  const others = reported.flatMap(({ shell }) =>
    [
      usualPlace(shell, env),
      ...shell === "nushell" ? [olderNushellPlace(env)] : shell === "bash" ? bashProfiles(env) : [],
    ].map((place) => ({ shell, place }))
  );
  const targets = new Map([...reported, ...others].map((target) => [realPath(target.place), target]));
  const plan = merged(
    [...targets.values()].map((target) => (autoloads(target.shell) ? planFiles : planLines)(target, request, host)),
  );
  return plan.steps.length > 0 ? plan : merged([plan, nothingToDo("Nothing to remove")]);
}
