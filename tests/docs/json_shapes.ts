// Reads the tables of the JSON reference as types, and checks an answer against them.
import { isRecord } from "../../lib/system/text.ts";
import { codeIn, tablesOf } from "./tables.ts";

interface Field {
  /** Such as `pairs[].files`. */
  name: string;
  optional: boolean;
  type: string;
}

/** Each link is made whole, so that a type means the same on any page. */
const TABLES = ["json.md", "json-list.md", "json-config.md"].flatMap((page) =>
  tablesOf(`docs/reference/${page}`).map(({ place, header, rows }) => ({
    place: place.replace("docs/reference/", ""),
    kind: header.slice(0, 2).join(" "),
    rows: rows.map((row) => row.map((cell) => cell.replaceAll("](#", `](${page}#`))),
  }))
);

/** The rows of "Every command": the words that choose a row, and the type of the answer. */
export const ANSWERS = TABLES.filter(({ kind }) => kind === "command answer").flatMap(({ rows }) => rows)
  .flatMap(([commands, type]) => codeIn(commands).map((command) => ({ command, type })));

function tableAt(link: string) {
  const place = /\((.*)\)/.exec(link)?.[1];
  const table = TABLES.find((table) => table.place === place && /^(field|value) /.test(table.kind));
  if (!table) throw new Error(`${link} leads to no table of fields or values`);
  return table;
}

function fieldsAt(link: string): Field[] {
  return tableAt(link).rows.flatMap(([names, type]) =>
    names === "…"
      ? fieldsAt(type)
      : codeIn(names).map((name) => ({ name: name.replace(/\?$/, ""), optional: name.endsWith("?"), type }))
  );
}

function fieldsUnder(prefix: string, fields: Field[]) {
  return fields.filter(({ name }) => name.startsWith(prefix))
    .map((field) => ({ ...field, name: field.name.slice(prefix.length).replace(/^(\[\])?\./, "") }));
}

function objectFaults(value: Record<string, unknown>, fields: Field[], path: string) {
  const own = fields.filter(({ name }) => !name.includes("."));
  return [
    ...Object.keys(value).filter((key) => !own.some(({ name }) => name === key))
      .map((key) => `${path}.${key} is not in the reference`),
    ...own.flatMap(({ name, optional, type }) => {
      if (!(name in value)) return optional ? [] : [`${path}.${name} is missing`];
      const inner = [`${name}.`, `${name}[].`].flatMap((prefix) => fieldsUnder(prefix, fields));
      return faultsOf(value[name], type, `${path}.${name}`, inner);
    }),
  ];
}

/** The faults inside a value, or `undefined` if it is of another kind altogether. */
function faultsAs(value: unknown, type: string, path: string, inner: Field[]): string[] | undefined {
  const [, container, element] = /^(array|map) of (.*)/.exec(type) ?? [];
  if (container) {
    if (!(container === "array" ? Array.isArray(value) : isRecord(value))) return undefined;
    return Object.values(value as object)
      .flatMap((item) => faultsOf(item, element.replace(/^\((.*)\)$/, "$1"), `${path}[]`, inner));
  }
  if (type === "object") return isRecord(value) ? objectFaults(value, inner, path) : undefined;
  if (type.startsWith("[")) {
    const { kind, rows } = tableAt(type);
    if (kind.startsWith("value")) return faultsAs(value, rows.map(([values]) => values).join(), path, []);
    return isRecord(value) ? objectFaults(value, fieldsAt(type), path) : undefined;
  }
  const fits = type.startsWith("`")
    ? codeIn(type).includes(value as string)
    : ["any", typeof value, JSON.stringify(value)].includes(type);
  return fits ? [] : undefined;
}

/** How a value departs from a type as the reference writes it, such as `array of [row](…) or null`. */
export function faultsOf(value: unknown, type: string, path = "", inner: Field[] = []): string[] {
  const tried = type.split(/ or(?:, under compat,)? (?![^(]*\))/).map((one) => faultsAs(value, one, path, inner));
  const [closest] = tried.filter((faults) => faults !== undefined).sort((a, b) => a.length - b.length);
  return [...new Set(closest ?? [`${path} is ${JSON.stringify(value)}, not ${type}`])];
}
