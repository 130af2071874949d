import { parseToml } from "../deps/toml.ts";
import { compareText } from "../system/text.ts";
import { type Finding, type Layer, LayerReader } from "./layer.ts";
import { modernise } from "./template/source.ts";

export interface Reading {
  findings: Finding[];
  /** Equal for two texts that configure the same, however they spell it. Approvals are no part of it. */
  meaning: string;
}

function sorted<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}

function contentOf({ values, hooks, aliases, columns, agents, projects }: Layer): unknown[] {
  const entries = [...projects].map(([name, entry]) => [name, contentOf(entry)] as const)
    .filter(([, content]) => content.length > 0);
  return Object.entries({
    values: sorted(values),
    hooks: sorted(hooks),
    aliases: [...aliases],
    columns: [...columns],
    agents: sorted(agents),
    entries,
  })
    .filter(([, items]) => items.length > 0);
}

/** Throws if the text is not TOML. */
export function readMeaning(text: string, fromProject: boolean): Reading {
  const reader = new LayerReader(fromProject);
  const content = contentOf(reader.read(parseToml(text.replaceAll("\r\n", "\n"))));
  const meaning = JSON.stringify(content, (_key, value) => typeof value === "string" ? modernise(value) : value);
  return { findings: reader.findings, meaning };
}
