import { WtError } from "../../../../system/errors.ts";
import { exists, namesIn, readText, realPath, removeTree } from "../../../../system/files.ts";
import type { Host } from "../../../../system/host.ts";
import { ancestors, contains, join } from "../../../../system/path.ts";
import { isRecord, parseJson } from "../../../../system/text.ts";
import { Settings } from "../settings.ts";
import { settingsStep, type Step, withdrawal, writing } from "../steps.ts";
import { PLUGIN_FILES } from "./files.ts";

const MARKETPLACES = "extraKnownMarketplaces";
const PLUGINS = "enabledPlugins";
const MARKETPLACE = "wt";
const PLUGIN = `wt@${MARKETPLACE}`;
const SETTINGS_FILE = "settings.json";
const STATUSLINE = "statusLine";
const STATUSLINE_COMMAND = "wt list statusline --format=claude-code";
const FOLDER = "wt-marketplace";
/** Lists what install created: files in the folder, sections of the settings, and the settings file itself. */
const RECEIPT = "created.json";

function readReceipt(folder: string): string[] {
  const names = parseJson(readText(join(folder, RECEIPT)) ?? "");
  return Array.isArray(names) ? names.filter((name) => typeof name === "string") : [];
}

/** Whether the name of our marketplace is given to one that install did not make. */
function nameIsTaken(settings: Settings, folder: string): boolean {
  const entry = settings.section(MARKETPLACES)?.[MARKETPLACE];
  const path = isRecord(entry) && isRecord(entry.source) ? entry.source.path : undefined;
  return entry !== undefined && !(typeof path === "string" && realPath(path) === realPath(folder));
}

function deleteWithEmptyFolders(path: string, top: string): void {
  removeTree(path);
  for (const folder of ancestors(path)) {
    if (contains(top, folder) && namesIn(folder).length === 0) removeTree(folder);
  }
}

function deletions(folder: string, names: string[], host: Host): Step[] {
  return [...new Set(names)].map((name) => join(folder, name))
    .filter((path) => contains(folder, path) && exists(path))
    .map((path) => ({
      action: "delete",
      path,
      description: `Delete ${host.showPath(path)}`,
      apply: () => deleteWithEmptyFolders(path, folder),
    }));
}

export function planInstall(claude: string, host: Host): Step[] {
  const [settings, folder] = [new Settings(join(claude, SETTINGS_FILE)), join(claude, FOLDER)];
  if (nameIsTaken(settings, folder)) {
    throw new WtError(
      `${host.showPath(settings.path)} already has another marketplace named ${MARKETPLACE}`,
      `Keep using that one, or first run \`claude plugin marketplace remove ${MARKETPLACE}\`.`,
    );
  }
  const earlier = readReceipt(folder);
  const created = [
    ...Object.keys(PLUGIN_FILES),
    ...[MARKETPLACES, PLUGINS].filter((name) => earlier.includes(name) || !settings.section(name)),
    ...[SETTINGS_FILE].filter((name) => earlier.includes(name) || !exists(settings.path)),
  ];
  const steps = deletions(folder, earlier.filter((name) => !created.includes(name)), host);
  for (const [name, text] of Object.entries({ [RECEIPT]: `${JSON.stringify(created)}\n`, ...PLUGIN_FILES })) {
    steps.push(...writing(join(folder, name), text, host));
  }
  const known = settings.section(MARKETPLACES)?.[MARKETPLACE];
  if (known && settings.section(PLUGINS)?.[PLUGIN] === true) return steps;
  settings.set(MARKETPLACES, MARKETPLACE, known ?? { source: { source: "directory", path: folder } });
  settings.set(PLUGINS, PLUGIN, true);
  const description = `Add the marketplace ${MARKETPLACE} and enable ${PLUGIN} in ${host.showPath(settings.path)}`;
  return [...steps, settingsStep(settings, description)];
}

/** Nothing, if the statusline already runs wt's in some spelling. */
export function planStatusline(claude: string, host: Host): Step | undefined {
  const settings = new Settings(join(claude, SETTINGS_FILE));
  const entry = settings.get(STATUSLINE);
  const command = isRecord(entry) && typeof entry.command === "string" ? entry.command : undefined;
  if (command && /\bwt(\.exe)?["']? (.* )?list statusline\b/.test(command)) return undefined;
  settings.replace(STATUSLINE, { type: "command", command: STATUSLINE_COMMAND });
  const replaced = command ? `, in place of \`${command}\`` : "";
  const description = `Set ${STATUSLINE} in ${host.showPath(settings.path)} to \`${STATUSLINE_COMMAND}\`${replaced}`;
  return settingsStep(settings, description);
}

export function planUninstall(claude: string, host: Host): Step[] {
  const [settings, folder] = [new Settings(join(claude, SETTINGS_FILE)), join(claude, FOLDER)];
  const created = readReceipt(folder);
  const steps = deletions(folder, [...Object.keys(PLUGIN_FILES), ...created, RECEIPT], host);
  if (nameIsTaken(settings, folder)) return steps;
  if (![settings.unset(MARKETPLACES, MARKETPLACE), settings.unset(PLUGINS, PLUGIN)].includes(true)) return steps;
  for (const section of [MARKETPLACES, PLUGINS]) if (created.includes(section)) settings.dropIfEmpty(section);
  const ours = `the marketplace ${MARKETPLACE} and ${PLUGIN}`;
  return [withdrawal(settings, ours, created.includes(SETTINGS_FILE), host), ...steps];
}
