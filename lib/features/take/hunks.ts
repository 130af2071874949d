// Narrows an offer to the hunks that the user chooses.
import type { Session } from "../../config/session.ts";
import { collidingPaths } from "../../git/checkout.ts";
import { chooseHunks } from "../../git/drafts.ts";
import { mergeBlobs } from "../../git/objects.ts";
import { editsBetween, isFile, isSame, treeOf, type Version } from "../../git/versions.ts";
import { someOf } from "../../system/text.ts";
import type { Destination, Offer } from "./sides.ts";

/** Whether the staged change to a path is all still there in `result`. */
async function survives({ git, committed, staged }: Destination, path: string, result: Version): Promise<boolean> {
  const [base, own] = [committed.get(path), staged.get(path)];
  if (!isFile(base) || !isFile(own) || !isFile(result) || isSame(base, own)) return false;
  if (own.mode !== base.mode && own.mode !== result.mode) return false;
  return await mergeBlobs(git, result.sha, base.sha, own.sha) === result.sha;
}

/** Git has no hunks for a file that becomes a symlink or a folder, or the reverse. */
function changingKind({ staged }: Destination, { edits }: Offer): Set<string> {
  const arriving = [...treeOf(edits).keys()].filter((path) => !staged.has(path));
  const displaced = collidingPaths([...staged.keys()], arriving);
  const relinked = [...edits].filter(([path, to]) => to && staged.has(path) && isFile(to) !== isFile(staged.get(path)));
  return new Set([...displaced, ...collidingPaths(arriving, displaced), ...relinked.map(([path]) => path)]);
}

/** The hunks lead on from what is staged, so a second run offers only the rest. */
export async function narrowToHunks({ host }: Session, here: Destination, offer: Offer): Promise<Offer> {
  const unfit = changingKind(here, offer);
  const paths = [...offer.edits].filter(([path, to]) => !unfit.has(path) && !isSame(to, here.staged.get(path)))
    .map(([path]) => path);
  const from = treeOf(here.staged, paths);
  const { chosen, binary } = paths.length > 0
    ? await chooseHunks(here.git, from, treeOf(offer.edits, paths))
    : { chosen: from, binary: [] };
  const edits = editsBetween(from, chosen);
  const left = [...unfit, ...binary].filter((path) => offer.edits.has(path) && !edits.has(path));
  if (left.length > 0) {
    host.report({
      kind: "warning",
      message: `These have no hunks to choose from: ${someOf(left)}`,
      hint: "Take them whole, without --patch.",
    });
  }
  const keepsStaged = new Set(offer.keepsStaged);
  for (const [path, result] of edits) if (await survives(here, path, result)) keepsStaged.add(path);
  return { edits, keepsStaged, reverts: [] };
}
