// The tables of docs/reference/configuration.md, against the settings that the program reads.
import assert from "node:assert/strict";
import { LayerReader } from "../../lib/config/layer.ts";
import { OLDER_KEYS, OLDER_VARIABLES, RETIRED_KEYS } from "../../lib/config/older_spellings.ts";
import { HOOK_TYPES, type Setting, SETTINGS } from "../../lib/config/settings.ts";
import { codeIn, tablesOf } from "./tables.ts";

const TABLES = tablesOf("docs/reference/configuration.md");
const ROWS = TABLES.filter(({ header }) => header[0] === "Key").flatMap(({ rows }) => rows)
  .map(([key, fallback, project]) => ({ key: codeIn(key)[0], fallback, project }));

Deno.test("the reference has each setting, with its default and whether a project may set it, and no other", () => {
  const settings = Object.entries<Setting<unknown>>(SETTINGS);
  const rows = ROWS.filter(({ key }) => !key.includes("<"));
  assert.deepEqual(rows.map(({ key }) => key).sort(), settings.map(([key]) => key).sort());
  for (const [key, setting] of settings) {
    const { fallback, project } = rows.find((row) => row.key === key) ?? {};
    const literal = /^`(.*)`$/.exec(fallback ?? "")?.[1].replaceAll("\\|", "|");
    assert.equal(literal, JSON.stringify(setting.default), key);
    assert.equal(project, { free: "yes", approved: "with approval", no: "no" }[setting.project ?? "no"], key);
  }
});

Deno.test("the program reads each key of the reference that has a name of the user's in it", () => {
  const rows = ROWS.filter(({ key }) => key.includes("<"));
  const tables = new Set(rows.map(({ key }) => key.split(".<")[0]));
  assert.deepEqual([...tables].sort(), ["<hook>", "agents", "aliases", "list.custom-columns", "projects"]);
  for (const { key, project } of rows) {
    const values: Record<string, unknown> = { width: 1, priority: 1, "<project>": {} };
    const path = key.replace("<hook>", HOOK_TYPES[0]).split(".");
    const table = path.reduceRight(
      (inner, name) => ({ ...name in values && name !== "<project>" && { template: "text" }, [name]: inner }),
      values[path.at(-1) ?? ""] ?? "text",
    ) as Record<string, unknown>;
    for (const fromProject of [false, true]) {
      const reader = new LayerReader(fromProject);
      reader.read(table);
      assert.equal(reader.findings.length, fromProject && project === "no" ? 1 : 0, key);
    }
  }
});

Deno.test("the reference has each older spelling, and the guide each hook", () => {
  const firstCells = (tables: typeof TABLES, title: string) =>
    tables.filter(({ header }) => header[0] === title).flatMap(({ rows }) => rows.flatMap(([cell]) => codeIn(cell)));
  const listed = firstCells(TABLES, "Older").map((name) => name.replace(/^\[|\]$/g, ""));
  const older = [...OLDER_KEYS.keys(), ...OLDER_VARIABLES.keys(), ...RETIRED_KEYS];
  assert.deepEqual(older.filter((name) => !listed.includes(name.replace(/.*-command$/, "<hook>-command"))), []);
  assert.deepEqual(firstCells(tablesOf("docs/guides/hooks.md"), "Hook").sort(), [...HOOK_TYPES].sort());
});
