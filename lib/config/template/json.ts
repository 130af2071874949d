import { compareText, isRecord } from "../../system/text.ts";

const WIDEST_INDENT = 10;

function sortingKeys(_key: string, value: unknown): unknown {
  return isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => compareText(a, b))) : value;
}

/** The `tojson` filter. `option` is the indent, by itself or as `indent=`. */
export function toJson(value: unknown, option: unknown): string | undefined {
  if (value === undefined) return undefined;
  const indent = isRecord(option) ? option.indent : option;
  const spread = JSON.stringify(value, sortingKeys, Math.min(indent === true ? 2 : Number(indent) || 1, WIDEST_INDENT));
  // Within a string a line break is escaped, so these are all layout.
  const text = indent ? spread : spread.replace(/,\n */g, ", ").replace(/\n */g, "");
  return text.replace(/[<>&']/g, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, "0")}`);
}
