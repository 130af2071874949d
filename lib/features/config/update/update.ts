import type { Config } from "../../../config/config.ts";
import type { Finding } from "../../../config/layer.ts";
import { userConfigPath } from "../../../config/paths.ts";
import { type Rewrite, rewriteOlderSpellings } from "../../../config/rewrite.ts";
import { readApprovals, updateApprovals } from "../../../hooks/approval_file.ts";
import { type DecodedText, decodeText, encodeText } from "../../../system/encoding.ts";
import { WtError } from "../../../system/errors.ts";
import { writeAtomically } from "../../../system/files.ts";
import type { Host } from "../../../system/host.ts";
import { acquireLock } from "../../../system/lock.ts";
import { isAbsolute } from "../../../system/path.ts";
import { OutOfTime, timeLimiter } from "../../../system/time_limit.ts";

export interface FileUpdate extends Rewrite {
  path: string;
  fromProject: boolean;
  original: DecodedText;
}

const PROJECT_REWRITE_MS = 1000;

const WHY_LEFT = {
  retired: "Delete the line.",
  key: "Today's spelling is there too, or the table is written in a form that clashes with it. Merge them by hand.",
  arguments: "Add the arguments to `command` by hand.",
  template: "The template defines a name that would clash. Rename it by hand.",
  approvals: "approvals.toml does not hold these. Delete them by hand once you no longer need them.",
};

export function describeFinding({ path, message }: Finding): string {
  return `${path.filter((part) => typeof part === "string").join(".")} ${message}`;
}

/** A file's text, unless writing that text back would change its bytes. */
function readExactly(path: string): DecodedText | undefined {
  const bytes = Deno.readFileSync(path);
  const decoded = decodeText(bytes);
  const again = encodeText(decoded);
  return again.length === bytes.length && again.every((byte, index) => byte === bytes[index]) ? decoded : undefined;
}

/** Each edit is checked by reading the whole text again, and a project's file can ask for thousands. */
function inTime(work: () => Rewrite): Rewrite | undefined {
  try {
    return timeLimiter()(PROJECT_REWRITE_MS, work);
  } catch (error) {
    if (error instanceof OutOfTime) return undefined;
    throw error;
  }
}

/** What would change in the user and project files. Reports what has to stay. */
export function planUpdates(config: Config, host: Host, options: { moveApprovals: boolean }): FileUpdate[] {
  if (!config.follows("state")) config.assertValid();
  for (const message of config.problems("error")) host.report({ kind: "warning", message });
  const approvalsKept = (project: string, commands: string[]): boolean =>
    options.moveApprovals && commands.every((text) => readApprovals(config).get(project)?.includes(text));
  return config.sources.flatMap(({ kind, origin: path, problems }): FileUpdate[] => {
    if ((kind !== "user" && kind !== "project") || !problems.some(({ severity }) => severity === "older")) return [];
    if (problems.some(({ severity }) => severity === "error")) return [];
    const leave = (why: string, hint: string): [] => {
      host.report({ kind: "warning", message: `Left as it is in ${host.showPath(path)}: ${why}`, hint });
      return [];
    };
    if (!isAbsolute(path)) return leave("everything, since it is not checked out", "Run this in a worktree.");
    const original = readExactly(path);
    if (!original) return leave("everything, since it is neither UTF-8 nor UTF-16", "Save it as UTF-8 first.");
    const work = (): Rewrite => rewriteOlderSpellings(original.text, kind === "project", approvalsKept);
    const rewrite = kind === "project" ? inTime(work) : work();
    if (!rewrite) return leave("everything, since rewriting it takes too long", "Change the spellings by hand.");
    for (const finding of rewrite.left) {
      const unmoved = finding.spelling === "approvals" && !options.moveApprovals;
      leave(describeFinding(finding), unmoved ? "Without --print they move." : WHY_LEFT[finding.spelling ?? "key"]);
    }
    return rewrite.changes.length > 0 ? [{ ...rewrite, path, original, fromProject: kind === "project" }] : [];
  });
}

export async function applyUpdates(config: Config, host: Host, updates: FileUpdate[]): Promise<void> {
  // The lock for both files is beside the user's, so that none is left in a worktree.
  using _lock = await acquireLock(`${userConfigPath(config.inputs)}.lock`, { signal: host.signal });
  const stale = updates.find(({ path, original }) => readExactly(path)?.text !== original.text);
  if (stale) {
    throw new WtError(`${host.showPath(stale.path)} changed meanwhile`, "Nothing was written. Run the command again.");
  }
  for (const { path, original, text, changes, fromProject } of updates) {
    const changed = new Set(changes.map(({ finding }) => finding.spelling));
    if (changed.has("approvals")) await updateApprovals(config, (approved) => approved);
    writeAtomically(path, encodeText({ ...original, text }));
    const hint = fromProject && changed.has("template")
      ? "Commands whose text changed need approval again."
      : undefined;
    host.report({ kind: "success", message: `Updated ${host.showPath(path)}`, hint });
  }
}
