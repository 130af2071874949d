import type { Hooks } from "../hooks/hooks.ts";
import type { Journal } from "../safety/journal.ts";

/** What the steps of one command share: the hooks that were approved for it, and its entry in the undo journal. */
export interface Operation {
  hooks: Hooks;
  journal: Journal;
}
