import { didYouMean, isRecord, shellQuote } from "../system/text.ts";
import { brokenPatternLimit, MOST_PROBLEMS } from "./limits.ts";
import { OLDER_COMMAND_ARGUMENTS, OLDER_KEYS, OLDER_VARIABLES, RETIRED_KEYS } from "./older_spellings.ts";
import {
  HOOK_TYPES,
  type HookType,
  isStringList,
  type Setting,
  SETTING_KEYS,
  type SettingKey,
  SETTINGS,
} from "./settings.ts";
import { modernise, namesUsed } from "./template/source.ts";
import type { KeyPath } from "./toml_syntax.ts";

export interface NamedCommand {
  name?: string;
  template: string;
}

/** A hook or alias as written: a `table` of commands, or an array of steps, each with its commands. */
export interface Script {
  form: "table" | "steps";
  steps: NamedCommand[][];
}

export interface CustomColumn {
  template: string;
  width: number;
  priority?: number;
}

/** The settings from one place: a file, one of its `projects` entries, the environment, or `--config-set`. */
export interface Layer {
  fromProject: boolean;
  values: Map<SettingKey, unknown>;
  hooks: Map<HookType, Script[]>;
  aliases: Map<string, Script>;
  columns: Map<string, CustomColumn>;
  /** Each agent's command, by its name. */
  agents: Map<string, string>;
  /** From before approvals had a file of their own. */
  approvedCommands: string[];
  projects: Map<string, Layer>;
}

export interface Finding {
  severity: "error" | "warning" | "older";
  path: KeyPath;
  message: string;
  /** Which kind of older spelling it is. */
  spelling?: "key" | "arguments" | "approvals" | "template" | "retired";
}

/** Puts a table's keys in written order; JavaScript moves keys such as `1` to the front. */
export type KeyOrder = (path: KeyPath, keys: string[]) => string[];

const DEFAULT_COLUMN_WIDTH = 40;
const TEMPLATE_SETTING = /^(worktree-path|list\.url|ci\.command)$|template(-append)?$/;
const NAMED_TABLES = ["aliases", "agents", "list.custom-columns", "projects"];
const KNOWN_KEYS = [...SETTING_KEYS, ...HOOK_TYPES, ...NAMED_TABLES];

function isSection(key: string): boolean {
  return KNOWN_KEYS.some((known) => known.startsWith(`${key}.`));
}

function suggestKey(key: string): string {
  return didYouMean(key, [...KNOWN_KEYS, ...KNOWN_KEYS.map((known) => known.replace(/\.[^.]*$/, ""))]);
}

/** Checks parsed TOML and sorts it into a layer. What is wrong is left out and noted in `findings`. */
export class LayerReader {
  readonly findings: Finding[] = [];
  private unknownKeys = 0;

  constructor(private readonly fromProject: boolean, private readonly order: KeyOrder = (_path, keys) => keys) {}

  read(table: Record<string, unknown>, path: KeyPath = []): Layer {
    const layer: Layer = {
      fromProject: this.fromProject,
      values: new Map(),
      hooks: new Map(),
      aliases: new Map(),
      columns: new Map(),
      agents: new Map(),
      approvedCommands: [],
      projects: new Map(),
    };
    this.readSection(layer, table, "", path);
    return layer;
  }

  private entries(value: unknown, path: KeyPath): [string, unknown][] {
    if (isRecord(value)) return this.order(path, Object.keys(value)).map((key) => [key, value[key]]);
    this.note("error", path, "must be a table");
    return [];
  }

  private note(severity: Finding["severity"], path: KeyPath, message: string): undefined {
    this.findings.push({ severity, path, message });
  }

  private noteOlder(spelling: Finding["spelling"], path: KeyPath, message: string): void {
    this.findings.push({ severity: "older", path, message, spelling });
  }

  private checkTemplate(template: string, path: KeyPath): void {
    if (modernise(template) === template) return;
    const used = namesUsed(template);
    const names = [...OLDER_VARIABLES].filter(([name]) => used.has(name)).map((pair) => pair.join(", now "));
    this.noteOlder("template", path, `uses ${names.join("; ") || "`plus: n`, now `plus(n)`"}`);
  }

  private readSection(layer: Layer, table: unknown, prefix: string, parent: KeyPath): void {
    const entries = this.entries(table, parent);
    const isOlder = ([name]: [string, unknown]): boolean => OLDER_KEYS.has(prefix + name);
    // Older spellings go first, so that today's win where both are present.
    for (const [name, value] of [...entries.filter(isOlder), ...entries.filter((entry) => !isOlder(entry))]) {
      const older = OLDER_KEYS.get(prefix + name);
      if (older) {
        this.noteOlder("key", [...parent, name], `is now ${older.inverted ? "the opposite of " : ""}${older.today}`);
      }
      const meant = older?.inverted && typeof value === "boolean" ? !value : value;
      if (prefix + name !== OLDER_COMMAND_ARGUMENTS) {
        this.readKey(layer, older?.today ?? prefix + name, meant, [...parent, name]);
      }
    }
    const args = entries.find(([name]) => prefix + name === OLDER_COMMAND_ARGUMENTS);
    if (args) this.appendArguments(layer, args[1], [...parent, args[0]]);
  }

  private appendArguments(layer: Layer, args: unknown, path: KeyPath): void {
    if (!isStringList(args)) return this.note("error", path, "must be an array of strings");
    this.noteOlder("arguments", path, "is now part of command");
    const program = layer.values.get("commit.generation.command");
    if (program) layer.values.set("commit.generation.command", [program, ...args.map(shellQuote)].join(" "));
  }

  private readKey(layer: Layer, key: string, value: unknown, path: KeyPath): void {
    const hook = HOOK_TYPES.find((type) => type === key);
    if (hook) {
      layer.hooks.set(hook, [...layer.hooks.get(hook) ?? [], this.readScript(value, path)]);
    } else if (key === "aliases") {
      for (const [name, body] of this.entries(value, path)) {
        layer.aliases.set(name, this.readScript(body, [...path, name]));
      }
    } else if (key === "agents") {
      for (const [name, body] of this.entries(value, path)) this.readAgent(layer, name, body, [...path, name]);
    } else if (isSection(key)) {
      this.readSection(layer, value, `${key}.`, path);
    } else if (key === "approved-commands" && !this.fromProject && isStringList(value)) {
      this.noteOlder("approvals", path, "is now kept in approvals.toml");
      layer.approvedCommands = value;
    } else if (RETIRED_KEYS.includes(key)) {
      this.noteOlder("retired", path, "is no longer used");
    } else if (!KNOWN_KEYS.includes(key)) {
      const meant = this.unknownKeys++ < MOST_PROBLEMS ? suggestKey(key) : "";
      this.note("warning", path, `is not a known key. ${meant}`.trim());
    } else {
      this.readRestricted(layer, key, value, path);
    }
  }

  private readRestricted(layer: Layer, key: string, value: unknown, path: KeyPath): void {
    const setting: Setting<unknown> | undefined = SETTINGS[key as SettingKey];
    if (this.fromProject && !setting?.project) {
      return this.note("warning", path, "belongs in the user config and is ignored here");
    }
    if (setting) {
      if (!setting.accepts(value)) return this.note("error", path, `must be ${setting.expected}`);
      const broken = this.fromProject && key === "step.copy-ignored.exclude" && brokenPatternLimit(value);
      if (broken) return this.note("error", path, broken);
      if (TEMPLATE_SETTING.test(key)) this.checkTemplate(String(value), path);
      layer.values.set(key as SettingKey, value);
      return;
    }
    for (const [name, body] of this.entries(value, path)) {
      const table = Object.fromEntries(this.entries(body, [...path, name]));
      if (key === "projects") layer.projects.set(name, this.read(table, [...path, name]));
      else this.readColumn(layer, name, table, [...path, name]);
    }
  }

  private readColumn(layer: Layer, header: string, table: Record<string, unknown>, path: KeyPath): void {
    const { template, width = DEFAULT_COLUMN_WIDTH, priority, ...unknown } = table;
    for (const key of Object.keys(unknown)) this.note("warning", [...path, key], "is not template, width or priority");
    if (typeof template !== "string") return this.note("error", [...path, "template"], "must be a string");
    if (typeof width !== "number" || width < 1) {
      return this.note("error", [...path, "width"], "must be a number, 1 or more");
    }
    if (priority !== undefined && typeof priority !== "number") {
      return this.note("error", [...path, "priority"], "must be a number");
    }
    this.checkTemplate(template, [...path, "template"]);
    layer.columns.set(header, { template, width, priority });
  }

  private readAgent(layer: Layer, name: string, body: unknown, path: KeyPath): void {
    const { command, ...unknown } = Object.fromEntries(this.entries(body, path));
    for (const key of Object.keys(unknown)) this.note("warning", [...path, key], "is not command");
    if (typeof command === "string" && command.trim() !== "") layer.agents.set(name, command);
    else if (isRecord(body)) this.note("error", path, 'needs a command, such as "my-agent {{ prompt }}"');
  }

  private readScript(value: unknown, path: KeyPath): Script {
    if (!Array.isArray(value)) return { form: "table", steps: [this.readCommands(value, path)] };
    return { form: "steps", steps: value.map((step, index) => this.readCommands(step, [...path, index])) };
  }

  private readCommands(value: unknown, path: KeyPath): NamedCommand[] {
    if (typeof value === "string") {
      this.checkTemplate(value, path);
      return value.trim() === "" ? [] : [{ template: value }];
    }
    if (!isRecord(value)) {
      return this.note("error", path, "must be a command, a table of commands, or an array of those") ?? [];
    }
    return this.entries(value, path).flatMap(([name, template]) => {
      if (typeof template !== "string") return this.note("error", [...path, name], "must be a command in quotes") ?? [];
      this.checkTemplate(template, [...path, name]);
      return template.trim() === "" ? [] : [{ name, template }];
    });
  }
}
