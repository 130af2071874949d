// WT_TEST_SEEDS=100-400 tries other seeds, and WT_TEST_SEEDS=123 repeats one.
import assert from "node:assert/strict";
import { openSession, type Session } from "../../lib/config/session.ts";
import { WtError } from "../../lib/system/errors.ts";
import { merge } from "../../lib/features/merge/merge.ts";
import { remove } from "../../lib/features/remove/remove.ts";
import { rename } from "../../lib/features/rename/rename.ts";
import { commit } from "../../lib/features/step/commit/commit.ts";
import { prune } from "../../lib/features/step/prune/prune.ts";
import { push } from "../../lib/features/step/push/push.ts";
import { rebase } from "../../lib/features/step/rebase/rebase.ts";
import { squash } from "../../lib/features/step/squash/squash.ts";
import { switchTo } from "../../lib/features/switch/switch.ts";
import { take } from "../../lib/features/take/take.ts";
import { undo } from "../../lib/features/undo/undo.ts";
import { listOperations } from "../../lib/features/undo/history.ts";
import {
  ADDITIONS,
  buildRandomState,
  editAtRandom,
  PATHS,
  picture,
  Random,
  worktreePaths,
} from "../support/random_state.ts";
import { type Sandbox, test } from "../support/sandbox.ts";

const [FIRST = 1, LAST = FIRST] = (Deno.env.get("WT_TEST_SEEDS") ?? "1-5").split("-").map(Number);

function operation<Options>(
  name: string,
  run: (session: Session, options: Options) => Promise<unknown>,
  choose: (random: Random) => NoInfer<Options>,
) {
  return (random: Random) => {
    const options = choose(random);
    return { told: `${name} ${JSON.stringify(options)}`, run: (session: Session) => run(session, options) };
  };
}

function committing(random: Random) {
  return { stage: random.pick(["all", "all", "tracked", "none"] as const), message: "Message" };
}

/** Each runs in a linked worktree. To cover another operation, add it here. */
const OPERATIONS = [
  operation("remove", (session, options: Parameters<typeof remove>[2]) => remove(session, [], options), (random) => ({
    force: !random.oneIn(4),
    forceDelete: random.oneIn(2),
    foreground: true,
  })),
  operation("merge", merge, committing),
  operation("merge", merge, (random) => ({
    ...random.oneIn(5) ? { commit: false } : committing(random),
    squash: random.oneIn(2),
    rebase: !random.oneIn(5),
    remove: random.oneIn(2),
    ff: random.oneIn(2),
  })),
  operation("commit", commit, committing),
  operation("squash", squash, committing),
  operation("rebase", rebase, () => ({})),
  operation("push", push, (random) => ({ ff: random.oneIn(2) })),
  operation("rename", (session, name: string) => rename(session, name), (random) => `name-${random.below(3)}`),
  operation(
    "carry",
    (session, base: string) => switchTo(session, "next", { create: true, carry: true, base }),
    (random) => random.pick(["@", "^"]),
  ),
  operation(
    "take",
    (session, [source, force]: [string, boolean]) => take(session, source, { force }),
    (random) => [random.pick(["main", "one", "two"]), !random.oneIn(4)],
  ),
  operation("prune", prune, () => ({ minAge: "0s", foreground: true })),
];

function open(box: Sandbox, cwd = box.repo) {
  return openSession({ cwd, env: box.env }, { report() {}, showPath: (path) => path });
}

function refusal(error: unknown) {
  if (error instanceof WtError) return error.message;
  throw error;
}

async function operate(box: Sandbox, random: Random, story: string[]) {
  const linked = worktreePaths(box).slice(1);
  if (linked.length === 0) return;
  const [cwd, { told, run }] = [random.pick(linked), random.pick(OPERATIONS)(random)];
  story.push(`wt ${told} in ${cwd}`);
  // With nothing to carry it is a plain creation, which is not recorded.
  if (told.startsWith("carry") && box.git(["--no-optional-locks", "status", "--porcelain"], cwd) === "") return;
  const refused = await run(await open(box, cwd)).then(() => undefined, refusal);
  if (refused === undefined) return;
  story.push(`  ${refused}`);
  box.tryGit(["rebase", "--abort"], cwd);
}

async function canUndo(box: Sandbox) {
  return (await listOperations(await open(box))).length > 0;
}

function without(lines: string[], others: string[]) {
  return lines.filter((line) => !others.includes(line));
}

function assertSame(now: string[], expected: string[]) {
  const [lost, gained] = [without(expected, now), without(now, expected)];
  assert(lost.length + gained.length === 0, JSON.stringify({ lost, gained }, null, 1));
}

function property(name: string, check: (box: Sandbox, random: Random, story: string[]) => Promise<void>) {
  for (let seed = FIRST; seed <= LAST; seed++) {
    test(`${name} (seed ${seed})`, async (box) => {
      const story: string[] = [];
      await check(box, new Random(seed), story).catch((cause) => {
        throw new Error(`After: ${story.join("\n")}`, { cause });
      });
    });
  }
}

property("undoing every operation brings back the start", async (box, random, story) => {
  story.push(...buildRandomState(box, random, ["one", "two"]));
  const start = picture(box);
  for (let count = 2 + random.below(4); count > 0; count--) await operate(box, random, story);
  while (await canUndo(box)) story.push(`undid ${(await undo(await open(box))).summary}`);
  assertSame(picture(box), start);
});

property("undo keeps a later edit, or refuses and changes nothing", async (box, random, story) => {
  story.push(...buildRandomState(box, random, ["one"]));
  const start = picture(box);
  for (let tries = 0; tries < 6 && !await canUndo(box); tries++) await operate(box, random, story);
  const done = picture(box);
  const touched = [...without(start, done), ...without(done, start)].map((line) => line.split("\t")[1]);
  const near = PATHS.filter((path) => touched.some((other) => other?.split("/")[0] === path.split("/")[0]));
  const place = { box, random, root: random.pick(worktreePaths(box)) };
  story.push(editAtRandom(place, ADDITIONS, near.length > 0 && !random.oneIn(4) ? near : PATHS).told);
  const edited = picture(box);
  const refused = await undo(await open(box)).then(() => undefined, refusal);
  if (refused !== undefined) return assertSame(picture(box), edited);
  const made = without(edited, done).filter((line) => /^\S+ (file|index) /.test(line))
    .map((line) => line.replace(/^repo\.name-\d/, "repo.one"));
  assertSame(without(made, picture(box)), []);
});
