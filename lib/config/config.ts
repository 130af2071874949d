import { defaultBranchRef, primaryWorktree } from "../git/default_branch.ts";
import { shortName } from "../git/refs.ts";
import { projectIdentifier } from "../git/remotes.ts";
import type { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import { WtError } from "../system/errors.ts";
import type { Difference } from "./compat.ts";
import type { CustomColumn, Layer } from "./layer.ts";
import { LARGEST_FILE } from "./limits.ts";
import { type ConfigInputs, PROJECT_CONFIG, projectConfigPath, systemConfigPath, userConfigPath } from "./paths.ts";
import { type ApprovedSetting, type SettingKey, SETTINGS, type SettingValue } from "./settings.ts";
import { parseSource, type Problem, readEnvironment, readSource, type Source, tooLarge } from "./source.ts";

function matches(pattern: string, identifier: string): boolean {
  const literal = pattern.split("*").map((part) => part.replace(/[^\w/]/g, "\\$&"));
  return new RegExp(`^${literal.join(".*")}$`, "s").test(identifier);
}

/** The `projects` entries that apply, the most specific last. */
function projectEntries(layer: Layer | undefined, identifier: string | undefined): Layer[] {
  const specificity = (pattern: string): number =>
    pattern.replaceAll("*", "").length + (pattern === identifier ? 1 : 0);
  return [...layer?.projects ?? []].filter(([pattern]) => identifier !== undefined && matches(pattern, identifier))
    .sort(([a], [b]) => specificity(a) - specificity(b)).map(([, entry]) => entry);
}

/** The worktree whose project file applies. */
export async function projectWorktree(repo: Repo): Promise<Worktree | undefined> {
  return repo.worktreeAround(repo.cwd) ?? await primaryWorktree(repo);
}

async function readProjectSource(repo: Repo): Promise<Source> {
  const worktree = await projectWorktree(repo);
  const onDisk = worktree || repo.env.WORKTRUNK_PROJECT_CONFIG_PATH;
  const ref = onDisk ? undefined : await defaultBranchRef(repo);
  if (!ref) return readSource("project", projectConfigPath(worktree?.path ?? repo.path, repo.env));
  const origin = `${shortName(ref.name)}:${PROJECT_CONFIG}`;
  const name = `${ref.sha}:${PROJECT_CONFIG}`;
  // A small clone can hold a blob of gigabytes.
  const size = await repo.git.attempt(["cat-file", "-s", name]);
  if (Number(size.stdout) > LARGEST_FILE) return tooLarge("project", origin);
  const blob = size.code === 0 ? await repo.git.attempt(["cat-file", "blob", name]) : undefined;
  return blob?.code === 0 ? parseSource("project", origin, blob.bytes) : { kind: "project", origin, problems: [] };
}

/** All config, read once: later changes to the files do not reach a running command. */
export class Config {
  /** Lowest precedence first. */
  readonly layers: Layer[];

  private constructor(readonly inputs: ConfigInputs, readonly sources: Source[], readonly identifier?: string) {
    const project = sources.find(({ kind }) => kind === "project")?.layer;
    // The project file stands between the user's file and its `projects` entries.
    this.layers = sources.filter(({ kind }) => kind !== "project").flatMap(({ kind, layer }) =>
      [layer, kind === "user" ? project : undefined, ...projectEntries(layer, identifier)].flatMap((one) => one ?? [])
    );
  }

  static async load(inputs: ConfigInputs, repo?: Repo): Promise<Config> {
    const user = readSource("user", userConfigPath(inputs));
    if (inputs.file !== undefined && user.text === undefined && user.origin !== "/dev/null") {
      user.problems.push({ severity: "warning", message: `${user.origin} does not exist` });
    }
    const sources = [
      readSource("system", systemConfigPath(inputs)),
      user,
      ...repo ? [await readProjectSource(repo)] : [],
      ...readEnvironment(inputs.env),
      ...(inputs.overrides ?? []).map((text) => parseSource("override", "--config-set", text)),
    ];
    return new Config(inputs, sources, repo && projectIdentifier(repo));
  }

  /** A setting's value. One that needs approval is never taken from the project file: see `projectValue`. */
  get<K extends SettingKey>(key: K): SettingValue<K> {
    const needsApproval = SETTINGS[key].project === "approved";
    const layer = this.layers.findLast(({ values, fromProject }) => values.has(key) && !(needsApproval && fromProject));
    return layer ? layer.values.get(key) as SettingValue<K> : SETTINGS[key].default;
  }

  /** Whether to do as Worktrunk does. The name ties the caller to its row in the table of differences. */
  follows(_difference: Difference): boolean {
    return this.get("compat") === "worktrunk";
  }

  /** Whether some layer sets a key. */
  isSet(key: SettingKey): boolean {
    return this.layers.some(({ values }) => values.has(key));
  }

  /** What the project file sets a key to, unless something of higher precedence overrides it. */
  projectValue(key: ApprovedSetting): string | undefined {
    const addsUp = key === "commit.generation.template-append";
    const layer = this.layers.findLast(({ values, fromProject }) => values.has(key) && (fromProject || !addsUp));
    return layer?.fromProject ? layer.values.get(key) as string : undefined;
  }

  /** The layers with the user's first, for what adds up instead of overriding. */
  get userFirst(): Layer[] {
    return this.layers.toSorted((a, b) => Number(a.fromProject) - Number(b.fromProject));
  }

  get customColumns(): Map<string, CustomColumn> {
    return new Map(this.layers.flatMap(({ columns }) => [...columns]));
  }

  problems(severity: Problem["severity"]): string[] {
    return this.sources.flatMap(({ problems }) => problems).filter((problem) => problem.severity === severity)
      .map(({ message }) => message);
  }

  /** Commands that change something call this first. */
  assertValid(): void {
    const errors = this.problems("error");
    if (errors.length === 0) return;
    throw new WtError(errors.join("\n"), "Nothing was changed. Mend the config, then check it with `wt config show`.");
  }
}
