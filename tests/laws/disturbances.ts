// What goes wrong during a run, and where. A rehearsal has shown which points the run comes to.
import { quote } from "../support/sandbox.ts";
import type { Dice } from "./dice.ts";
import { OTHERS, show } from "./names.ts";
import type { World } from "./world.ts";

/** point.sh carries these out. */
export type Action = "write" | "kill-before" | "kill-after" | "interrupt" | "fail" | "fill-disk";

export interface Intent {
  action: Action;
  during: "command" | "undo";
  /** Hooks change how wt and git go about their work, so most worlds have none. */
  hooks: boolean;
}

export interface Disturbance {
  action: Action;
  point: string;
  /** Counted from 1, among the arrivals at that point. */
  arrival: number;
  /** A call of writer.sh. */
  work?: { deed: string; folder: string; path: string; line: string };
}

/** The list only steers the aim: a call that is missing from it is still hit, less often. */
const WRITING_CALL = new RegExp(
  "^git:(worktree-(add|move|remove|repair)|add|apply|branch|checkout|checkout-index|cherry-pick|clean|commit|commit-tree|hash-object|index-pack|merge|" +
    "pack-objects|read-tree|rebase|reset|restore|rm|stash|switch|unpack-objects|update-index|update-ref|write-tree)$",
);

export function chooseIntent(dice: Dice): Intent | undefined {
  const action = dice.weighted<Action | undefined>([
    [7, undefined],
    [7, "write"],
    [2, "kill-before"],
    [2, "kill-after"],
    [1, "interrupt"],
    [1, "fail"],
    [2, "fill-disk"],
  ]);
  if (action === undefined) return undefined;
  const during = dice.oneIn(4) ? "undo" : "command";
  return { action, during, hooks: action === "write" && during === "command" ? !dice.oneIn(3) : dice.oneIn(5) };
}

function choosePosition(dice: Dice, action: Action, points: string[]) {
  const where = (wanted: (point: string) => boolean) => points.flatMap((point, at) => wanted(point) ? [at] : []);
  const calls = where((point) => point.startsWith("git:"));
  const writes = where((point) => WRITING_CALL.test(point));
  // By name first, or reference-transaction would crowd out the others.
  const hook = dice.pick([...new Set(points.filter((point) => !point.startsWith("git")))]);
  const hooks = action === "fail" || action === "fill-disk" ? [] : where((point) => point === hook);
  if (hooks.length > 0 && !dice.oneIn(hook === "reference-transaction" ? 2 : 8)) return dice.pick(hooks);
  // The first calls only look around, and little can go wrong there.
  const late = calls.filter((at) => at >= (writes[0] ?? calls.length / 2));
  const pools = action === "fill-disk" && writes.length > 0 ? [writes] : [calls, late, writes];
  return dice.pick(pools.filter((pool) => pool.length > 0).map((pool) => dice.pick(pool)));
}

export function aim(dice: Dice, action: Action, points: string[], world: World, folders: string[]): Disturbance {
  const position = choosePosition(dice, action, points);
  const point = points[position] ?? "";
  const arrival = points.slice(0, position + 1).filter((other) => other === point).length;
  if (action !== "write") return { action, point, arrival };
  const work = {
    deed: dice.pick(["append", "overwrite", "stage", "commit"]),
    folder: dice.pick(folders),
    path: dice.oneIn(3) ? dice.pick([OTHERS.late, ".env"]) : dice.pick(world.busyPaths),
    line: `${dice.mark()} by the writer`,
  };
  return { action, point, arrival, work };
}

export function describe({ action, point, arrival, work }: Disturbance) {
  const what = work ? `the writer: ${work.deed} ${show(work.path)} in ${work.folder} (${work.line})` : action;
  return `at ${point} #${arrival}, ${what}`;
}

export function planScript({ action, point, arrival }: Disturbance) {
  return `planned_point=${quote(point)} planned_arrival=${arrival} action=${action}\n`;
}
