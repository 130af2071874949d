// What the config says to run, and who said it.
import type { Config } from "../config/config.ts";
import type { Layer, NamedCommand, Script } from "../config/layer.ts";
import { APPROVED_SETTINGS, type ApprovedSetting, HOOK_TYPES, type HookType } from "../config/settings.ts";

export type Author = "user" | "project";

export interface AuthoredScript extends Script {
  author: Author;
}

/** Text from the project file that needs approval. `phase` is a hook type, `alias`, or a setting's key. */
export interface ProjectText extends NamedCommand {
  phase: string;
}

export type { ApprovedSetting };

function authored(script: Script, { fromProject }: Layer): AuthoredScript {
  return { ...script, author: fromProject ? "project" : "user" };
}

/** A hook's scripts, the user's first. */
export function hookScripts(config: Config, type: HookType): AuthoredScript[] {
  return config.userFirst.flatMap((layer) => (layer.hooks.get(type) ?? []).map((script) => authored(script, layer)))
    .filter(({ steps }) => steps.flat().length > 0);
}

/** The aliases by name. The user's win over the project's. */
export function aliasScripts(config: Config): Map<string, AuthoredScript> {
  const layers = config.layers.toSorted((a, b) => Number(b.fromProject) - Number(a.fromProject));
  return new Map(
    layers.flatMap((layer) => [...layer.aliases].map(([name, script]) => [name, authored(script, layer)])),
  );
}

export function scriptTexts(phase: string, scripts: readonly AuthoredScript[]): ProjectText[] {
  return scripts.filter(({ author }) => author === "project").flatMap(({ steps }) => steps.flat())
    .map((command) => ({ phase, ...command }));
}

export function aliasTexts(name: string, script: AuthoredScript): ProjectText[] {
  return scriptTexts("alias", [script]).map((text) => ({ ...text, name: text.name ? `${name}.${text.name}` : name }));
}

export function settingTexts(config: Config, key: ApprovedSetting): ProjectText[] {
  const template = config.projectValue(key);
  return template?.trim() ? [{ phase: key, template }] : [];
}

/** Everything in the project file that could ask for approval. */
export function projectTexts(config: Config): ProjectText[] {
  return [
    ...HOOK_TYPES.flatMap((type) => scriptTexts(type, hookScripts(config, type))),
    ...[...aliasScripts(config)].flatMap(([name, script]) => aliasTexts(name, script)),
    ...APPROVED_SETTINGS.flatMap((key) => settingTexts(config, key)),
  ];
}
