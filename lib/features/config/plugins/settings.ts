import { WtError } from "../../../system/errors.ts";
import { readText } from "../../../system/files.ts";
import { isRecord, parseJson } from "../../../system/text.ts";

type JsonObject = Record<string, unknown>;

/** A program's JSON file of settings, changed in memory one entry at a time. */
export class Settings {
  readonly original: string | undefined;
  private readonly values: JsonObject;

  constructor(readonly path: string) {
    this.original = readText(path);
    const parsed = this.original?.trim() ? parseJson(this.original) : {};
    if (!isRecord(parsed)) {
      const hasComments = /(^|\s)\/[/*]/.test(this.original ?? "");
      throw this.malformed(hasComments ? "has comments, which wt would lose" : "is not a valid JSON object");
    }
    this.values = parsed;
  }

  get isEmpty(): boolean {
    return Object.keys(this.values).length === 0;
  }

  /** Indented as the file was. */
  get text(): string {
    return `${JSON.stringify(this.values, undefined, /^[ \t]+(?=")/m.exec(this.original ?? "")?.[0] ?? 2)}\n`;
  }

  section(name: string): JsonObject | undefined {
    const section = this.values[name];
    if (section === undefined || isRecord(section)) return section;
    throw this.malformed(`has something other than an object as ${name}`);
  }

  list(section: string, key: string): unknown[] {
    const list = this.section(section)?.[key] ?? [];
    if (Array.isArray(list)) return list;
    throw this.malformed(`has something other than a list as ${section}.${key}`);
  }

  get(name: string): unknown {
    return this.values[name];
  }

  replace(name: string, value: unknown): void {
    this.values[name] = value;
  }

  set(section: string, key: string, value: unknown): void {
    this.values[section] = { ...this.section(section), [key]: value };
  }

  /** Says whether the entry was there. */
  unset(section: string, key: string): boolean {
    const entries = this.section(section) ?? {};
    return key in entries && delete entries[key];
  }

  dropIfEmpty(section: string): void {
    if (Object.keys(this.section(section) ?? {}).length === 0) delete this.values[section];
  }

  private malformed(problem: string): WtError {
    return new WtError(`${this.path} ${problem}`, "Nothing was changed. Mend the file, then run this again.");
  }
}
