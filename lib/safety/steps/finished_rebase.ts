// Git finishes a paused rebase by itself. Afterwards the record reads as if the rebase had never paused.
import type { RefMove } from "../../git/refs.ts";
import { type Journal, readStep } from "../journal.ts";
import { latestSteps } from "../record.ts";
import { cancel } from "../reversal.ts";
import type { Edit } from "./edit_request.ts";

/** `move` has been made already. It can be repeated after a death. */
export async function recordFinishedRebase(journal: Journal, move: Required<RefMove>): Promise<void> {
  if (!journal.lasting) return;
  const steps = latestSteps(journal.folder).map((place) => ({
    place,
    ...readStep<Partial<Edit>>(journal.session, place).step,
  }));
  const isKnown = steps.some(({ refs }) => refs?.some(({ ref, from }) => ref === move.ref && from === move.from));
  if (move.from !== move.to && !isKnown) {
    await journal.step<Edit>({ settle: () => Promise.resolve(true) }, async ({ announce }) => {
      await journal.objects.keep([move.from], [move.to]);
      announce({ kind: "edit", refs: [move], worktrees: [] });
    });
  }
  for (const { place, worktrees } of steps) {
    if (worktrees?.some(({ rebaseState }) => rebaseState)) await cancel(journal, place);
  }
}
