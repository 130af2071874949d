// The reader's choice of layout. The browser cannot remember it, as each review has another port.
import { stateFolder } from "../../config/paths.ts";
import { ifPermitted, readText, writeAtomically } from "../../system/files.ts";
import { join } from "../../system/path.ts";
import type { Env } from "../../system/process.ts";
import { isRecord, parseJson } from "../../system/text.ts";
import type { Layout } from "./model.ts";

const LAYOUT_VERSION = 1;

const pathFor = (env: Env): string => join(stateFolder(env), "review-layout.json");

export function readLayout(env: Env): Layout {
  const stored = parseJson(ifPermitted(() => readText(pathFor(env))) ?? "");
  return isRecord(stored) && stored.version === LAYOUT_VERSION && stored.layout === "split" ? "split" : "unified";
}

export function keepLayout(env: Env, layout: Layout): void {
  writeAtomically(pathFor(env), JSON.stringify({ version: LAYOUT_VERSION, layout }));
}
