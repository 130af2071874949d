import { type Config, matches } from "../config/config.ts";
import { approvalsPath } from "../config/paths.ts";
import { isStringList } from "../config/settings.ts";
import { parseFile } from "../config/source.ts";
import { type DecodedText, decodeText, encodeText } from "../system/encoding.ts";
import { WtError } from "../system/errors.ts";
import { unlessMissing, writeAtomically } from "../system/files.ts";
import { acquireLock } from "../system/lock.ts";
import { isRecord } from "../system/text.ts";

/** The approved texts, by project identifier. */
export type Approvals = Map<string, string[]>;

const KEY = "approved-commands";
const NO_FILE: DecodedText = { text: "", encoding: "utf-8", byteOrderMark: false };

function readFile(path: string): DecodedText | undefined {
  return unlessMissing(() => decodeText(Deno.readFileSync(path)));
}

function parse(path: string, text: string): Approvals {
  const remedy = "Mend the file, or delete it to be asked again.";
  const { projects } = parseFile(path, text, remedy);
  return new Map(
    Object.entries(isRecord(projects) ? projects : {}).map(([project, table]) => {
      const approved = isRecord(table) ? table[KEY] ?? [] : undefined;
      if (isStringList(approved)) return [project, approved];
      throw new WtError(`${path}: ${KEY} of ${project} must be an array of strings`, remedy);
    }),
  );
}

function fromUserConfig({ sources }: Config): Approvals {
  const projects = [...sources.find(({ kind }) => kind === "user")?.layer?.projects ?? []];
  return new Map(projects.map(([project, { approvedCommands }]) => [project, approvedCommands]));
}

/** Until approvals have a file of their own, those in the user config count. */
export function readApprovals(config: Config): Approvals {
  const path = approvalsPath(config.inputs);
  const file = readFile(path);
  return file ? parse(path, file.text) : fromUserConfig(config);
}

/** What is approved for this project, under one of its names or a pattern that covers it. */
export function approvedHere(config: Config): string[] {
  // The older name of a project on another port is also the name of the one on the usual port.
  const isExact = config.follows("ports") && /^[^/]+:\d+\//.test(config.identifier ?? "");
  const names = config.identifiers.slice(0, isExact ? 1 : undefined);
  return [...readApprovals(config)].filter(([pattern]) => names.some((each) => matches(pattern, each)))
    .flatMap(([, texts]) => texts);
}

/** Changes each project's list, and this project's even if it has none yet. Comments and other keys stay. */
export async function updateApprovals(
  config: Config,
  change: (approved: string[], project: string) => string[],
): Promise<void> {
  const path = approvalsPath(config.inputs);
  const { setStringList } = await import("../config/toml_edit.ts");
  using _lock = await acquireLock(`${path}.lock`);
  const file = readFile(path) ?? NO_FILE;
  const [stored, current] = [parse(path, file.text), readApprovals(config)];
  let { text } = file;
  if (text.includes("\ufffd")) {
    throw new WtError(`${path} has a comment that is not UTF-8, and saving would garble it`, "Save the file as UTF-8.");
  }
  for (const project of new Set([...current.keys(), ...config.identifier ? [config.identifier] : []])) {
    const wanted = [...new Set(change(current.get(project) ?? [], project))];
    if (JSON.stringify(wanted) !== JSON.stringify(stored.get(project) ?? [])) {
      text = setStringList(text, ["projects", project], KEY, wanted);
    }
  }
  // A layout that the edit did not foresee must not be saved as a broken file.
  parse(path, text);
  writeAtomically(path, encodeText({ ...file, text }));
}
