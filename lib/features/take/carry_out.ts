import { indexedAs, readIndex } from "../../git/index_entries.ts";
import type { Journal } from "../../safety/journal.ts";
import { edit } from "../../safety/steps/edit.ts";
import type { PathEdit } from "../../safety/steps/edit_request.ts";
import type { TakePlan } from "./plan.ts";
import type { Destination } from "./sides.ts";

/** It replaces what the plan found, and nothing that has been written since. */
export async function carryOutTake(
  journal: Journal,
  { worktree }: Destination,
  { edits, found }: TakePlan,
): Promise<void> {
  // A status does not show the entry of a file that is only intended.
  const index = await readIndex(journal.git.at(worktree.path), [...edits.keys()]);
  const paths = [...edits].map(([path, to]): PathEdit => {
    const staged = index.get(path)?.intended ? index.get(path) : indexedAs(found.get(path)?.index);
    return { path, index: { from: staged, to: indexedAs(to) }, file: { from: found.get(path)?.file, to } };
  });
  await edit(journal, { reason: "wt take", worktrees: [{ worktree, paths }] });
}
