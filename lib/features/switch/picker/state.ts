import { singleLine } from "../../../system/text.ts";
import type { Key } from "../../../terminal/keys.ts";
import type { Message } from "../../../terminal/messages.ts";
import type { Entry } from "./entries.ts";
import type { Layout } from "./layout.ts";
import type { PreviewKind } from "./previews.ts";

const TABS: readonly PreviewKind[] = ["changes", "log", "branch", "upstream", "request"];
const WORKTRUNK_TABS: readonly PreviewKind[] = [
  "branch",
  "changes",
  "committed",
  "log",
  "upstream",
  "summary",
  "request",
  "comments",
];
const LONGEST_QUERY = 250;

export interface Match {
  entry: Entry;
  /** Where in the entry's text the query matched. */
  positions?: Set<number>;
}

/** What a key asks for that the picker cannot do by itself. */
export type Action =
  | { kind: "switch"; name: string; create?: boolean }
  | { kind: "remove"; entry: Entry }
  | { kind: "refresh" }
  | { kind: "quit"; code: number };

/** What a key asks for that leaves the picker open. */
export type Errand = { kind: "copy"; text: string } | { kind: "open"; entry: Entry };

export class PickerState {
  entries: Entry[] = [];
  matches: Match[] = [];
  query: string = "";
  index: number = 0;
  tab: number = 0;
  previewShown: boolean = true;
  /** Lines whose only escape codes are colours. */
  preview: string[] = [];
  scroll: number = 0;
  /** Shown until the next key. */
  notice?: Message;
  /** Has to be set before the first character is typed. */
  filter?: (entries: Entry[], query: string) => Match[];

  constructor(readonly likeWorktrunk: boolean = false) {}

  get tabs(): readonly PreviewKind[] {
    return this.likeWorktrunk ? WORKTRUNK_TABS : TABS;
  }

  get selected(): Entry | undefined {
    return this.matches[this.index]?.entry;
  }

  /** The selection stays on its entry, wherever that has moved. */
  setEntries(entries: Entry[]): void {
    const name = this.selected?.name;
    this.entries = entries;
    this.match();
    const index = this.matches.findIndex(({ entry }) => entry.name === name);
    this.select(index < 0 ? this.index : index);
  }

  setQuery(query: string): void {
    if (query === this.query) return;
    this.query = query;
    this.match();
    this.index = 0;
  }

  select(index: number): void {
    this.index = clamp(index, this.matches.length - 1);
  }

  showTab(tab: number): void {
    this.tab = (tab + this.tabs.length) % this.tabs.length;
    this.previewShown = true;
  }

  private match(): void {
    const { entries, query, filter } = this;
    this.matches = filter && query.trim() !== "" ? filter(entries, query) : entries.map((entry) => ({ entry }));
  }
}

export function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}

function actionOf(state: PickerState, key: string): Action | Errand | undefined {
  const [entry, typed] = [state.selected, state.query.trim()];
  const refuse = (message: string): undefined => void (state.notice = { kind: "info", message });
  switch (key) {
    case "enter":
      return entry ? { kind: "switch", name: entry.name } : undefined;
    case "alt-c":
      return typed ? { kind: "switch", name: typed, create: true } : refuse("Type the new branch's name first");
    case "alt-y": {
      const text = entry?.row?.branch ?? entry?.request?.branch;
      return text ? { kind: "copy", text } : refuse("There is no branch name to copy");
    }
    case "alt-o":
      return entry && { kind: "open", entry };
    case "alt-x":
      if (state.likeWorktrunk && entry?.row?.isCurrent) return refuse("The current worktree is not removed from here");
      if (entry?.row && entry.row.kind !== "remote") return { kind: "remove", entry };
      return refuse("Only a worktree or a local branch can be removed");
    case "alt-r":
      return { kind: "refresh" };
    case "escape":
      return { kind: "quit", code: 0 };
    case "ctrl-c":
      return { kind: "quit", code: 130 };
    default:
      return undefined;
  }
}

export function handleKey(state: PickerState, key: Key, { list, preview }: Layout): Action | Errand | undefined {
  state.notice = undefined;
  const name = "name" in key
    ? key.name
    : state.query === "" && !key.pasted && !state.likeWorktrunk
    ? `alt-${key.text}`
    : "";
  const tab = Number(/^alt-([1-9])$/.exec(name)?.[1]) - 1;
  if (tab < state.tabs.length) return void state.showTab(tab);
  if ("text" in key) {
    const text = key.pasted ? singleLine(key.text).trim() : singleLine(key.text);
    return void state.setQuery([...state.query + text].slice(0, LONGEST_QUERY).join(""));
  }
  const move = (by: number) => (): void => state.select(state.index + by);
  const scroll = (direction: number) => (): void => {
    const height = preview?.rows ?? 0;
    state.scroll = clamp(state.scroll + direction * Math.ceil(height / 2), state.preview.length - height);
  };
  const edits: Record<string, () => unknown> = {
    "up": move(-1),
    "down": move(1),
    "ctrl-p": move(-1),
    "ctrl-n": move(1),
    "page-up": move(-list.rows),
    "page-down": move(list.rows),
    "home": move(-Infinity),
    "end": move(Infinity),
    "backspace": () => state.setQuery(state.query.replace(/.\p{M}*$/u, "")),
    "ctrl-w": () => state.setQuery(state.query.replace(/\S*\s*$/, "")),
    "tab": () => state.showTab(state.tab + 1),
    "shift-tab": () => state.showTab(state.tab - 1),
    "alt-p": () => state.previewShown = !state.previewShown,
    "ctrl-u": scroll(-1),
    "ctrl-d": scroll(1),
  };
  edits[name]?.();
  return actionOf(state, name);
}
