import { projectIdentifiers } from "../git/remotes.ts";
import type { Repo } from "../git/repository.ts";
import type { Worktree } from "../git/worktrees.ts";
import { WtError } from "../system/errors.ts";
import type { Difference } from "./compat.ts";
import type { CustomColumn, Layer } from "./layer.ts";
import { type ConfigInputs, systemConfigPath, userConfigPath } from "./paths.ts";
import { readProjectSources } from "./project_files.ts";
import { type ApprovedSetting, type SettingKey, SETTINGS, type SettingValue } from "./settings.ts";
import { parseSource, type Problem, readEnvironment, readSource, type Source } from "./source.ts";

/** `*` stands for any text. */
export function matches(pattern: string, identifier: string): boolean {
  const literal = pattern.split("*").map((part) => part.replace(/[^\w/]/g, "\\$&"));
  return new RegExp(`^${literal.join(".*")}$`, "s").test(identifier);
}

/** The `projects` entries that apply, the most specific last. */
function projectEntries(layer: Layer | undefined, identifiers: readonly string[]): Layer[] {
  const specificity = (pattern: string): number =>
    pattern.replaceAll("*", "").length + (identifiers.includes(pattern) ? 1 : 0);
  return [...layer?.projects ?? []].filter(([pattern]) => identifiers.some((each) => matches(pattern, each)))
    .sort(([a], [b]) => specificity(a) - specificity(b)).map(([, entry]) => entry);
}

/** All config, read once: later changes to the files do not reach a running command. */
export class Config {
  /** Lowest precedence first. */
  readonly layers: Layer[];

  /** What approvals and per-project settings are filed under. */
  readonly identifier: string | undefined;

  /** `identifiers` also holds the name that an earlier release gave the project. */
  private constructor(readonly inputs: ConfigInputs, readonly sources: Source[], readonly identifiers: string[]) {
    this.identifier = identifiers[0];
    const project = sources.filter(({ kind }) => kind === "project").map(({ layer }) => layer);
    // The project file stands between the user's file and its `projects` entries.
    this.layers = sources.filter(({ kind }) => kind !== "project").flatMap(({ kind, layer }) =>
      [layer, ...kind === "user" ? project : [], ...projectEntries(layer, identifiers)].flatMap((one) => one ?? [])
    );
  }

  /** The project file is that of `worktree`, or of the one that the repository was opened in. */
  static async load(inputs: ConfigInputs, repo?: Repo, worktree?: Worktree): Promise<Config> {
    const user = readSource("user", userConfigPath(inputs));
    if (inputs.file !== undefined && user.text === undefined && user.origin !== "/dev/null") {
      user.problems.push({ severity: "warning", message: `${user.origin} does not exist` });
    }
    const sources = [
      readSource("system", systemConfigPath(inputs)),
      user,
      ...repo ? await readProjectSources(repo, worktree) : [],
      ...readEnvironment(inputs.env),
      ...(inputs.overrides ?? []).map((text) => parseSource("override", "--config-set", text)),
    ];
    const config = new Config(inputs, sources, repo ? projectIdentifiers(repo) : []);
    if (inputs.env.WORKTRUNK_PROJECT_CONFIG_PATH !== "" || !config.follows("layers")) return config;
    return new Config(inputs, sources.filter(({ kind }) => kind !== "project"), config.identifiers);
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
