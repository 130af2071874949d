import { parseToml, TomlError } from "../deps/toml.ts";
import { lazy } from "../system/async.ts";
import { decodeText } from "../system/encoding.ts";
import { isSystemError, WtError } from "../system/errors.ts";
import { unlessMissing } from "../system/files.ts";
import type { Env } from "../system/process.ts";
import { type Position, positionOf, readPositions } from "./key_positions.ts";
import { type Finding, type KeyOrder, type Layer, LayerReader } from "./layer.ts";
import { brokenLimit, brokenTextLimit, LARGEST_FILE, MOST_PROBLEMS } from "./limits.ts";
import { OLDER_KEYS } from "./older_spellings.ts";
import { HOOK_TYPES, SETTING_KEYS, type SettingKey, SETTINGS } from "./settings.ts";

export interface Problem {
  severity: Finding["severity"];
  /** Names the file, the line and the key. */
  message: string;
}

export type SourceKind = "system" | "user" | "project" | "environment" | "override";

/** One place that config comes from, read and checked. */
export interface Source {
  kind: SourceKind;
  /** A file's path, or the name of a variable or flag. */
  origin: string;
  /** Absent when there is no such file. */
  text?: string;
  layer?: Layer;
  problems: Problem[];
}

function failed(kind: SourceKind, origin: string, message: string, text?: string): Source {
  return { kind, origin, text, problems: [{ severity: "error", message }] };
}

export function tooLarge(kind: SourceKind, origin: string): Source {
  return failed(kind, origin, `${origin} is larger than 1 MB`);
}

function likelyCause(line: string): string {
  if (line.includes("\u00a0")) return " (the line holds a no-break space)";
  if (/\r./.test(line)) return " (the line holds a lone carriage return)";
  return /^[^=]+=\s*(?!true\b|false\b)[^\s\d"'[{+-]/.test(line) ? " (text needs straight quotes around it)" : "";
}

function describeSyntaxError(origin: string, text: string, error: TomlError): string {
  const line = text.split("\n")[error.line - 1] ?? "";
  const key = /^([^=#]+)=/.exec(line)?.[1]?.trim().slice(0, 200);
  const reason = error.message.split("\n")[0]?.replace("Invalid TOML document: ", "");
  return `${origin}:${error.line}: ${key ? `${key}: ` : ""}${reason}${likelyCause(line)}`;
}

/** Parses a file's text, with either kind of line ending. A fault is a `WtError` that names the line. */
export function parseFile(origin: string, text: string, remedy?: string): Record<string, unknown> {
  const garbled = text.includes("\ufffd")
    ? text.split("\n").findIndex((line) => line.includes("\ufffd") && !/^\s*#/.test(line))
    : -1;
  if (garbled >= 0) throw new WtError(`${origin}:${garbled + 1}: this is not UTF-8; save the file as UTF-8`, remedy);
  try {
    return parseToml(text.replaceAll("\r\n", "\n"));
  } catch (error) {
    throw error instanceof TomlError ? new WtError(describeSyntaxError(origin, text, error), remedy) : error;
  }
}

function writtenOrder(positions: () => Position): KeyOrder {
  return (path, keys): string[] => {
    if (!/^\d+$/.test(keys[0] ?? "")) return keys;
    const ranks = new Map([...positionOf(positions(), path).inner.keys()].map((key, rank) => [key, rank]));
    return keys.toSorted((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  };
}

function locate(origin: string, positions: () => Position, findings: Finding[]): Problem[] {
  // An older spelling is no fault, so it does not pay for finding its line.
  const withLines = findings.some(({ severity }) => severity !== "older");
  const counts = new Map<Problem["severity"], number>();
  const shown = findings.filter(({ severity }) => {
    const earlier = counts.get(severity) ?? 0;
    counts.set(severity, earlier + 1);
    return earlier < MOST_PROBLEMS;
  });
  return [
    ...shown.map(({ severity, path, message }) => {
      const line = withLines ? `:${positionOf(positions(), path).line}` : "";
      const key = path.filter((part) => typeof part === "string").join(".");
      return { severity, message: `${origin}${line}: ${key} ${message}` };
    }),
    ...[...counts].filter(([, count]) => count > MOST_PROBLEMS).map(([severity, count]) => (
      { severity, message: `${origin}: and ${count - MOST_PROBLEMS} more like these` }
    )),
  ];
}

function assertWithin(origin: string, broken: string | undefined): void {
  if (broken) throw new WtError(`${origin} ${broken}, which is the limit for a project file`);
}

export function parseSource(kind: SourceKind, origin: string, content: Uint8Array | string): Source {
  if (content.length > LARGEST_FILE) return tooLarge(kind, origin);
  const text = (typeof content === "string" ? content : decodeText(content).text).replaceAll("\r\n", "\n");
  try {
    if (kind === "project") assertWithin(origin, brokenTextLimit(text));
    const table = parseFile(origin, text);
    if (kind === "project") assertWithin(origin, brokenLimit(table));
    const positions = lazy(() => readPositions(text));
    const reader = new LayerReader(kind === "project", writtenOrder(positions));
    const layer = reader.read(table);
    return { kind, origin, text, layer, problems: locate(origin, positions, reader.findings) };
  } catch (error) {
    if (!(error instanceof WtError)) throw error;
    return failed(kind, origin, error.message, text);
  }
}

export function readSource(kind: SourceKind, path: string): Source {
  try {
    const info = unlessMissing(() => Deno.statSync(path));
    if (!info || path === "/dev/null") return { kind, origin: path, problems: [] };
    // A cloned repository can link its config to a device that never ends.
    if (!info.isFile) return failed(kind, path, `${path} is not a regular file`);
    if (info.size > LARGEST_FILE) return tooLarge(kind, path);
    // The endless files in /proc pass for regular and empty ones.
    return parseSource(kind, path, info.size === 0 ? "" : Deno.readFileSync(path));
  } catch (error) {
    if (!isSystemError(error)) throw error;
    return failed(kind, path, `${path} cannot be read: ${error.message}`);
  }
}

/** The key that an environment variable sets, with older spellings as they are written in a file. */
function keyOfVariable(name: string): string | undefined {
  const key = /^WORKTRUNK__?(.+)$/.exec(name)?.[1]?.toLowerCase().replaceAll("__", ".").replaceAll("_", "-") ?? "";
  // Other variables share the prefix, but only a key has a dot, so a misspelt one can be reported.
  const isKey = key.includes(".") || OLDER_KEYS.has(key) ||
    [...SETTING_KEYS, ...HOOK_TYPES].some((known) => known === key);
  return isKey ? key : undefined;
}

function valueOfVariable(key: string, text: string): unknown {
  const setting = SETTINGS[(OLDER_KEYS.get(key)?.today ?? key) as SettingKey];
  if (!setting || setting.accepts(text)) return text;
  if (setting.accepts(true) && /^[01]$/.test(text)) return text === "1";
  try {
    return parseToml(`value = ${text}`).value;
  } catch {
    return text.split(",").map((item) => item.trim());
  }
}

export function readEnvironment(env: Env): Source[] {
  const sources = Object.keys(env).filter((name) => name.startsWith("WORKTRUNK_")).flatMap((name): Source[] => {
    const key = keyOfVariable(name);
    if (key === undefined || (key === "compat" && env[name] === "")) return [];
    const source: Source = { kind: "environment", origin: name, text: env[name], problems: [] };
    if (/^commit[.-]generation\.args$/.test(key)) {
      return [{
        ...source,
        problems: [{ severity: "warning", message: `${name} is ignored; put the arguments in the command` }],
      }];
    }
    const table = key.split(".").reduceRight(
      (inner, part) => ({ [part]: inner }),
      valueOfVariable(key, env[name] ?? ""),
    );
    const reader = new LayerReader(false);
    const layer = reader.read(table as Record<string, unknown>);
    const problems = reader.findings.map(({ severity, message }) => ({ severity, message: `${name} ${message}` }));
    return [{ ...source, layer, problems }];
  });
  // Older spellings go first, so that today's win.
  const isOlder = ({ origin }: Source): boolean => {
    const key = keyOfVariable(origin) ?? "";
    return OLDER_KEYS.has(key) || OLDER_KEYS.has(key.replace(/\..*/, ""));
  };
  return sources.sort((a, b) => Number(isOlder(b)) - Number(isOlder(a)));
}
