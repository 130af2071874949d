// Each config file with what it sets, in the shape that Worktrunk prints.
import type { Config } from "../../../config/config.ts";
import type { Layer, NamedCommand, Script } from "../../../config/layer.ts";
import type { Session } from "../../../config/session.ts";
import type { Source } from "../../../config/source.ts";
import { modernise } from "../../../config/template/source.ts";
import { hookMeant } from "../../../hooks/scripts.ts";
import { exists } from "../../../system/files.ts";
import { dirname, isAbsolute } from "../../../system/path.ts";
import { isRecord } from "../../../system/text.ts";

type Table = Record<string, unknown>;

interface ConfigFile {
  path: string | null;
  exists: boolean;
  /** `null` if the file is missing or has an error. */
  config?: Table | null;
}

export interface ConfigFiles {
  system: ConfigFile;
  /** Its `config` includes the system's file, the environment and `--config-set`. */
  user: ConfigFile;
  project: ConfigFile & { identifier: string | null; local?: ConfigFile };
}

/** Once these tables are there, all their keys are. */
const FORGE = { platform: null, hostname: null };
const GENERATION = { "command": null, "template": null, "squash-template": null, "template-append": null };

function merged(lower: unknown, upper: unknown): unknown {
  if (!isRecord(lower) || !isRecord(upper)) return upper;
  const overlaid = Object.entries(upper).map(([key, value]) => [key, merged(lower[key], value)]);
  return { ...lower, ...Object.fromEntries(overlaid) };
}

function mergeAll(tables: Table[]): Table {
  return tables.reduce((lower, upper) => merged(lower, upper) as Table, {});
}

function stepValue(commands: NamedCommand[]): unknown {
  const [first] = commands;
  if (first?.name === undefined) return modernise(first?.template ?? "");
  return Object.fromEntries(commands.map(({ name, template }) => [name, modernise(template)]));
}

function scriptValue(scripts: Script[]): unknown {
  const steps = scripts.flatMap(({ steps }) => steps).map(stepValue);
  return steps.length === 1 ? steps[0] : steps;
}

function settingTable(key: string, value: unknown, { fromProject }: Layer): Table {
  // Worktrunk leaves out what says nothing.
  if ((Array.isArray(value) && value.length === 0) || (key.startsWith("skip-") && !value)) return {};
  const today = typeof value === "string" ? modernise(value) : value;
  return mergeAll([
    key.startsWith("forge.") ? { forge: FORGE } : {},
    key.startsWith("commit.generation.") && !fromProject ? { commit: { generation: GENERATION } } : {},
  ].concat(key.split(".").reduceRight((inner, part) => ({ [part]: inner }), today) as Table));
}

function tableOf(config: Config, layer: Layer): Table {
  const named = <T>(map: Map<string, T>, valueOf: (item: T) => unknown): Table =>
    Object.fromEntries([...map].map(([name, item]) => [name, valueOf(item)]));
  const { values, hooks, aliases, columns, projects, approvedCommands } = layer;
  const hooksByType = Map.groupBy(hooks, ([type]) => hookMeant(config, type) as string);
  return mergeAll([
    named(hooksByType, (same) => scriptValue(same.flatMap(([, scripts]) => scripts))),
    aliases.size > 0 ? { aliases: named(aliases, (script) => scriptValue([script])) } : {},
    columns.size > 0 ? { list: { "custom-columns": Object.fromEntries(columns) } } : {},
    projects.size > 0 ? { projects: named(projects, (entry) => tableOf(config, entry)) } : {},
    approvedCommands.length > 0 ? { "approved-commands": approvedCommands } : {},
    ...[...values].map(([key, value]) => settingTable(key, value, layer)),
  ]);
}

function isSound({ problems }: Source): boolean {
  return problems.every(({ severity }) => severity !== "error");
}

function describe(source: Source | undefined, content?: (layer: Layer) => Table): ConfigFile {
  if (!source) return { path: null, exists: false, config: null };
  const { origin, text, layer } = source;
  const file = { path: origin, exists: text !== undefined || (isAbsolute(origin) && exists(origin)) };
  return content ? { ...file, config: layer && isSound(source) ? content(layer) : null } : file;
}

export function describeFiles(config: Config, session: Session | undefined): ConfigFiles {
  const { system: [system] = [], user: [user] = [], project: [shared, local] = [] } = Object.groupBy(
    config.sources,
    ({ kind }) => kind,
  );
  const own = (layer: Layer): Table => tableOf(config, layer);
  // The variable that asks for this shape is no part of what it shows.
  const global = config.sources.filter((source) => source.kind !== "project" && source.origin !== "WORKTRUNK_COMPAT")
    .flatMap((source) => source.layer && isSound(source) ? [own(source.layer)] : []);
  const project = describe(shared, own);
  // A bare repository without the file has no place where it would be.
  const isPlaceless = !project.exists && !session?.repo.worktreeAround(dirname(project.path ?? "/"));
  return {
    system: describe(system),
    user: describe(user, () => mergeAll([{ projects: {} }, ...global])),
    project: {
      ...project,
      ...isPlaceless && !config.inputs.env.WORKTRUNK_PROJECT_CONFIG_PATH ? { path: null } : {},
      identifier: config.identifier ?? null,
      local: local && describe(local, own),
    },
  };
}
