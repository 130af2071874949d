// What the config says to run, and who said it.
import type { Config } from "../config/config.ts";
import type { Layer, NamedCommand, Script } from "../config/layer.ts";
import { APPROVED_SETTINGS, type ApprovedSetting, HOOK_TYPES, type HookType } from "../config/settings.ts";

export type Author = "user" | "project";

export interface AuthoredScript extends Script {
  author: Author;
}

/** Text from the project file that needs approval. `phase` is a hook type, `alias`, `agent`, or a setting's key. */
export interface ProjectText extends NamedCommand {
  phase: string;
}

export type { ApprovedSetting };

function authored(config: Config, script: Script, { fromProject }: Layer): AuthoredScript {
  return {
    ...script,
    form: config.follows("tables") ? "steps" : script.form,
    author: fromProject ? "project" : "user",
  };
}

function isNamedTable({ form, steps }: Script): boolean {
  return form === "table" && steps.flat().every(({ name }) => name !== undefined);
}

/** As two TOML values merge: tables by key, and otherwise the upper one stands. */
function laidOver(lower: Script, upper: Script): Script {
  if (!isNamedTable(lower) || !isNamedTable(upper)) return upper;
  const commands = new Map([lower, upper].flatMap(({ steps }) => steps.flat()).map((each) => [each.name, each]));
  return { form: "table", steps: [[...commands.values()]] };
}

/** The layers of the system's and the user's files, the environment and `--config-set`, without their `projects`. */
function globalLayers({ sources }: Config): Layer[] {
  return sources.flatMap(({ kind, layer }) => kind !== "project" && layer ? layer : []);
}

/** Worktrunk merges the global layers into one, to which each `projects` entry and the project's file add. */
function mergedScripts(config: Config, scriptsOf: (layer: Layer) => Script[]): AuthoredScript[] {
  const globals = globalLayers(config);
  const own = globals.flatMap((layer) => scriptsOf(layer).length > 0 ? [{ layer, scripts: scriptsOf(layer) }] : []);
  const merged = own.reduce(
    (lower: Script[], { scripts }) =>
      lower[0] && scripts[0] ? [laidOver(lower[0], scripts[0]), ...scripts.slice(1)] : scripts,
    [],
  );
  return [
    ...merged.flatMap((script) => own[0] ? authored(config, script, own[0].layer) : []),
    ...config.userFirst.filter((layer) => !globals.includes(layer))
      .flatMap((layer) => scriptsOf(layer).map((script) => authored(config, script, layer))),
  ];
}

/** All layers add up, but a command of the user's replaces the system's of the same name. */
function addedScripts(config: Config, scriptsOf: (layer: Layer) => Script[]): AuthoredScript[] {
  const [system, user] = ["system", "user"].map((kind) => config.sources.find((each) => each.kind === kind)?.layer);
  const own = new Set((user ? scriptsOf(user) : []).flatMap(({ steps }) => steps.flat()).map(({ name }) => name));
  const stays = ({ name }: NamedCommand): boolean => name === undefined || !own.has(name);
  return config.userFirst.flatMap((layer) =>
    scriptsOf(layer).map(({ form, steps }) =>
      authored(config, { form, steps: layer === system ? steps.map((step) => step.filter(stays)) : steps }, layer)
    )
  );
}

/** In the order in which they are listed. */
export function hookTypes(config: Config): readonly HookType[] {
  return config.follows("json-shapes")
    ? [...new Set<HookType>(["pre-switch", "post-switch", ...HOOK_TYPES])]
    : HOOK_TYPES;
}

/** To Worktrunk, `post-create` is an older name of `post-start`. */
export function hookMeant(config: Config, type: HookType): HookType {
  return type === "post-create" && config.follows("background-hooks") ? "post-start" : type;
}

/** A hook's scripts, the user's first. */
export function hookScripts(config: Config, type: HookType): AuthoredScript[] {
  const gather = config.follows("layers") ? mergedScripts : addedScripts;
  return HOOK_TYPES.filter((written) => hookMeant(config, written) === type)
    .flatMap((written) => gather(config, ({ hooks }) => hooks.get(written) ?? []))
    .filter(({ steps }) => steps.flat().length > 0);
}

/** The aliases by name, each with the scripts that it runs. The user's win over the project's. */
export function aliasScripts(config: Config): Map<string, AuthoredScript[]> {
  const layers = config.layers.toSorted((a, b) => Number(b.fromProject) - Number(a.fromProject));
  const winners = new Map(
    layers.flatMap((layer) => [...layer.aliases].map(([name, script]) => [name, [authored(config, script, layer)]])),
  );
  if (!config.follows("layers")) return winners;
  return new Map(
    [...winners.keys()].sort().map((
      name,
    ) => [name, mergedScripts(config, ({ aliases }) => [aliases.get(name) ?? []].flat())]),
  );
}

/** The configured agents by name. The user's win over the project's. */
export function agentCommands(config: Config): Map<string, ProjectText & { author: Author }> {
  const layers = config.layers.toSorted((a, b) => Number(b.fromProject) - Number(a.fromProject));
  return new Map(
    layers.flatMap(({ agents, fromProject }) =>
      [...agents].map((
        [name, template],
      ) => [name, { phase: "agent", name, template, author: fromProject ? "project" : "user" }])
    ),
  );
}

export function mentions(scripts: readonly Script[], word: string): boolean {
  return scripts.some(({ steps }) => steps.flat().some(({ template }) => template.includes(word)));
}

export function scriptTexts(phase: string, scripts: readonly AuthoredScript[]): ProjectText[] {
  return scripts.filter(({ author }) => author === "project").flatMap(({ steps }) => steps.flat())
    .map((command) => ({ phase, ...command }));
}

export function aliasTexts(config: Config, alias: string, scripts: readonly AuthoredScript[]): ProjectText[] {
  const prefix = config.follows("json-shapes") ? "" : `${alias}.`;
  return scriptTexts("alias", scripts).map((text) => ({ ...text, name: text.name ? prefix + text.name : alias }));
}

export function settingTexts(config: Config, key: ApprovedSetting): ProjectText[] {
  const template = config.projectValue(key);
  return template?.trim() ? [{ phase: key, template }] : [];
}

/** Everything in the project file that could ask for approval. */
export function projectTexts(config: Config): ProjectText[] {
  return [
    ...hookTypes(config).flatMap((type) => scriptTexts(type, hookScripts(config, type))),
    ...[...aliasScripts(config)].flatMap(([name, scripts]) => aliasTexts(config, name, scripts)),
    ...[...agentCommands(config).values()].flatMap(({ author, ...text }) => author === "project" ? text : []),
    ...APPROVED_SETTINGS.flatMap((key) => settingTexts(config, key)),
  ];
}
