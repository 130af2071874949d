// One seed: a world, a command, perhaps a disturbance, then undo, with the oracle's verdict on each step.
import { join } from "node:path";
import { exists, type Sandbox } from "../support/sandbox.ts";
import { chooseCommand, type Command } from "./commands.ts";
import { Dice } from "./dice.ts";
import { aim, chooseIntent, describe, type Intent } from "./disturbances.ts";
import { isWithin, MAIN } from "./names.ts";
import { conflictMarkers, differences, disagreements, isGivenUp, type LateWork, losses, strays } from "./oracle.ts";
import { CAN_RESTRICT, type Run, Site } from "./site.ts";
import { hasPausedRebase, lookAtRecord, lookAtWorld, type Snapshot } from "./snapshot.ts";
import { BLOCKER, generateWorld, type World } from "./world.ts";

export interface Verdict {
  story: string[];
  /** Empty if the law held. */
  breaches: { kind: string; details: string[] }[];
  /** What happened, as `group: event`, for the tally. */
  events: string[];
}

const UNDO = ["undo", "--yes"];
/** More than any one command leaves to undo. */
const MOST_UNDOS = 6;
/** Room for a few small files, and not for the large one. */
const SMALL_BUDGET_MB = 0.02;

let undoHelp: Promise<Run> | undefined;

/** The first words of an error, which are enough to tell the kinds apart. */
function gistOf(output: string) {
  return output.match(/^✗ ((?:[\w-]+[ :,]*){1,5})/m)?.[1]?.replace(/[:,]/g, "").trim() ?? "no message";
}

class Trial {
  readonly verdict: Verdict = { story: [], breaches: [], events: [] };
  private readonly dice: Dice;
  private readonly command: Command;
  private readonly intent?: Intent;
  private readonly smallBudget: boolean;
  private readonly collectsGarbage: boolean;
  private readonly abortsRebase: boolean;
  private readonly world: World;
  private start!: Snapshot;
  /** The world after the latest step. */
  private now!: Snapshot;

  constructor(private readonly site: Site, seed: number) {
    const dice = this.dice = new Dice(Math.imul(seed, 0x9e3779b1));
    this.command = chooseCommand(dice);
    this.intent = chooseIntent(dice);
    this.smallBudget = !this.intent && this.command.removes === true && dice.oneIn(4);
    this.collectsGarbage = dice.oneIn(4);
    this.abortsRebase = !this.intent && dice.oneIn(2);
    this.world = generateWorld(dice, this.command.needs, { permissions: CAN_RESTRICT, large: this.smallBudget });
    this.verdict.story.push(...this.world.story, ...this.smallBudget ? [`keep-ignored-mb ${SMALL_BUDGET_MB}`] : []);
  }

  async conduct() {
    const budgetMb = this.smallBudget ? SMALL_BUDGET_MB : undefined;
    await this.site.build(this.world.script, { hooks: this.intent?.hooks ?? false, budgetMb });
    this.start = this.now = await lookAtWorld(this.site);
    const run = await this.runCommand();
    if (!this.intent && !this.abortsRebase && this.command.name === "merge" && hasPausedRebase(this.now)) {
      await this.resolve();
    }
    const done = this.now;
    if (this.abortsRebase && hasPausedRebase(done)) await this.abortRebase();
    if (this.collectsGarbage) await this.collectGarbage();
    const refusal = await this.undoAll();
    this.forbid("stray files", this.wasFaulted() ? strays(this.start, this.now, run.output) : []);

    const late = this.lateWork();
    const givenUp = (path: string) => this.smallBudget && isGivenUp(path, this.start, run.output);
    if (late.written) return await this.checkLateWork(late, refusal);
    const lost = losses(this.start, late, [this.now], givenUp, this.world.autocrlf);
    if (refusal) return this.forbid("undo refuses though nobody else worked", [refusal.split("\n")[0] ?? "", ...lost]);
    if (lost.length > 0) return this.forbid("lost", lost);
    if ([...this.start.files.keys()].some((path) => givenUp(path) && !this.now.files.has(path))) {
      this.count("other: ignored files given up by name");
    }
    const exempt = (path: string) => givenUp(path) || this.isUnrecorded(path);
    const changed = differences(this.start, this.now, exempt);
    this.forbid("undo does not restore the start", changed);
    if (run.code === 0 && changed.length === 0) await this.checkRedo(done, exempt);
  }

  private async runCommand() {
    const { name, from, args, target } = this.command;
    const { run, undisturbed } = await this.runStep("command", args(this.world), this.world.folders[from]);
    const faulted = this.wasFaulted();
    if (faulted || run.code !== 0) await this.wt(["list"]);
    await this.look();

    const paused = hasPausedRebase(this.now);
    const changed = differences(this.start, this.now).length > 0;
    const outcome = run.code === 0 ? changed ? "done" : "nothing to do" : paused ? "conflict" : "refused";
    this.count(`wt ${name}: ${faulted ? "faulted" : outcome}`);
    if (!faulted && outcome === "refused") this.count(`refusal: ${gistOf(run.output)}`);
    if (run.code === 0) this.forbid("conflict markers after a success", conflictMarkers(this.now));
    this.forbid("stray files", strays(this.start, this.now, run.output));
    const root = target && this.world.folders[target];
    if (root && !this.lateWork().written && !(paused && target !== "main")) {
      this.forbid("ref, index and files disagree", disagreements(root, this.start, undisturbed, this.now));
    }
    return run;
  }

  /** Runs wt, and disturbs it if this is the step that the seed has chosen. */
  private async runStep(step: Intent["during"], args: string[], folder = MAIN) {
    const { intent, site } = this;
    if (intent?.during !== step) return { run: await this.wt(args, folder) };
    const looks = step === "command" && intent.action !== "write" && this.command.target;
    const { points, seen } = await site.rehearse(
      ["wt", ...args],
      folder,
      async () => looks ? await lookAtWorld(site) : undefined,
    );
    const present = [...this.now.checkouts.keys()].filter((root) => /^(repo|astray)[^/]*$/.test(root)).sort();
    const folders = present.length > 2 ? present.filter((root) => root !== this.world.folders.two) : present;
    const disturbance = aim(this.dice, intent.action, points, this.world, folders);
    const run = this.log(["wt", ...args], folder, await site.runDisturbed(["wt", ...args], folder, disturbance));

    const struck = site.note("struck").trim();
    const { written, commit } = this.lateWork();
    const effect = !struck ? "missed" : disturbance.work && !written ? "could not write" : `in ${step}`;
    this.verdict.story.push(`  ! ${describe(disturbance)}: ${effect}`, `  ! ${struck.slice(0, 200)}`);
    this.count(`${intent.action}: ${effect}`);
    if (struck) this.count(`point: ${disturbance.point.replace(/^git:.*/, "git call")}`);
    if (written) this.count(`writer: ${commit ? "commit" : disturbance.work?.deed.replace("commit", "failed commit")}`);
    return { run, undisturbed: seen };
  }

  /** Undoes until nothing is left. Returns wt's words if it refused. */
  private async undoAll() {
    let refusals = "";
    for (let round = 0; round < MOST_UNDOS; round++) {
      const disturbed = round === 0 && this.intent?.during === "undo";
      const run = disturbed ? (await this.runStep("undo", UNDO)).run : await this.wt(UNDO);
      const finished = /nothing to undo/i.test(run.output);
      // After a fault, even a run with nothing to undo may have mended something.
      if (finished && !disturbed && !this.wasFaulted()) return refusals;
      const before = this.now;
      await this.look();
      if (disturbed && run.code !== 0) continue;
      if (finished) return refusals;
      this.count(`undo: ${run.code === 0 ? "done" : "refused"}`);
      if (run.code === 0) {
        this.forbid("conflict markers after a success", this.newMarkers(before));
        continue;
      }
      if (refusals.includes(run.output)) return refusals;
      refusals += run.output;
      this.forbid("a refused undo changed something", differences(before, this.now));
      if (!this.lateWork().written || !await this.undoHas("--partial")) return refusals;
      const partial = await this.wt([...UNDO, "--partial"]);
      refusals += partial.output;
      this.count(`undo: partial ${partial.code === 0 ? "done" : "refused"}`);
      await this.look();
    }
    this.forbid("undo never ends", [`there is still something to undo after ${MOST_UNDOS} runs`]);
    return refusals;
  }

  private newMarkers(before: Snapshot) {
    return conflictMarkers(before).length > 0 ? [] : conflictMarkers(this.now);
  }

  /** With a writer about, the end may differ from the start, and only conservation is left to check. */
  private async checkLateWork(late: LateWork, refusals: string) {
    const places = [this.now];
    const missing = (more: Parameters<typeof losses>[2] = []) =>
      losses(this.start, late, [...places, ...more], () => false, this.world.autocrlf);
    if (missing().length === 0) return;

    const records = [];
    for (const name of new Set(refusals.match(/wt\/undo\/[\w-]+/g))) {
      const folder = join(MAIN, ".git", name);
      if (exists(join(this.site.world, folder))) records.push(await lookAtRecord(this.site, folder));
    }
    if (missing(records).length === 0) return this.count("other: work left in the record that a refusal names");

    // An undo is a command like any other, and a redo is its undo.
    if (await this.undoHas("--redo") && (await this.wt([...UNDO, "--redo"])).code === 0) {
      places.push(await this.look());
      if (missing(records).length === 0) return this.count("other: work that only a redo brings back");
    }
    this.forbid(refusals ? "out of reach behind a refused undo" : "lost, with a writer", missing(records));
  }

  private async checkRedo(done: Snapshot, exempt: (path: string) => boolean) {
    if (differences(done, this.now, exempt).length === 0) return;
    if (!await this.undoHas("--redo")) return this.count("redo: skipped, since wt has none");
    for (let round = 0; round < MOST_UNDOS; round++) {
      const { code } = await this.wt([...UNDO, "--redo"]);
      if (differences(done, await this.look(), exempt).length === 0) return this.count("redo: done");
      if (code !== 0) break;
    }
    this.forbid("redo does not restore the result", differences(done, this.now, exempt));
  }

  private isUnrecorded(path: string) {
    const clobbered = this.command.needs.blocked && (isWithin(path, BLOCKER) || path.startsWith(`${BLOCKER}.bak`));
    const copied = this.command.name === "step copy-ignored" && !this.start.files.has(path);
    return clobbered || copied;
  }

  private async abortRebase() {
    const byWt = this.command.name === "merge" && this.dice.oneIn(2);
    const [words, folder] = [
      byWt ? ["wt", "merge", "--abort"] : ["git", "rebase", "--abort"],
      this.world.folders.one ?? "",
    ];
    this.log(words, folder, await this.site.run(words, folder));
    this.count(`other: ${words.join(" ")}`);
    await this.look();
  }

  /** Takes the branch's side of each conflict, until the merge has landed. */
  private async resolve() {
    const folder = this.world.folders.one ?? "";
    const script = `git diff --name-only --diff-filter=U -z | GIT_LITERAL_PATHSPECS=1 xargs -0 -r -n1 sh -c '
      git checkout -q --theirs -- "$0" && git add -f -- "$0" || git rm -qf -- "$0"'`;
    for (let round = 0; round < MOST_UNDOS && hasPausedRebase(this.now); round++) {
      await this.site.run(["sh", "-c", script], folder);
      const { code } = await this.wt(["merge", "--continue"], folder);
      this.count(`other: wt merge --continue ${code === 0 ? "landed" : "stopped"}`);
      await this.look();
    }
  }

  private async collectGarbage() {
    const words = ["sh", "-c", "git reflog expire --expire=now --all; git gc --quiet --prune=now"];
    this.log(words, MAIN, await this.site.run(words));
    this.count("other: gc before the undo");
  }

  private wasFaulted() {
    return this.intent?.action !== "write" && this.site.note("struck") !== "";
  }

  private lateWork(): LateWork {
    const commit = this.site.note("committed").match(/^\[.* ([0-9a-f]{40})\]/)?.[1];
    return { written: this.site.note("written"), replaced: this.site.note("replaced"), commit };
  }

  private async undoHas(flag: string) {
    return (await (undoHelp ??= this.site.run(["wt", "undo", "--help"]))).output.includes(flag);
  }

  private async look() {
    this.now = await lookAtWorld(this.site);
    this.forbid("a repository is damaged", this.now.damage.split("\n").filter(Boolean));
    return this.now;
  }

  private async wt(args: string[], folder = MAIN) {
    return this.log(["wt", ...args], folder, await this.site.run(["wt", ...args], folder));
  }

  private log(words: string[], folder: string, run: Run) {
    const lines = run.output.replaceAll(`${this.site.world}/`, "").split("\n").filter(Boolean);
    this.verdict.story.push(`${folder}$ ${words.join(" ")} → ${run.code}`, ...lines.map((line) => `  | ${line}`));
    this.forbid("unexpected error", lines.filter((line) => line.includes("Unexpected error")));
    return run;
  }

  private count(event: string) {
    this.verdict.events.push(event);
  }

  private forbid(kind: string, details: string[]) {
    if (details.length === 0 || this.verdict.breaches.some((breach) => breach.kind === kind)) return;
    this.verdict.breaches.push({ kind, details });
    this.verdict.story.push(`  ✗✗ ${kind}`);
  }
}

export async function trySeed(box: Sandbox, seed: number) {
  const site = new Site(box);
  const trial = new Trial(site, seed);
  await trial.conduct().catch((error) => {
    trial.verdict.breaches.push({ kind: "the trial broke off", details: [error.stack ?? String(error)] });
  });
  await site.unlock();
  return trial.verdict;
}

export function tell({ story, breaches }: Verdict) {
  return [...story, ...breaches.flatMap(({ kind, details }) => [`${kind}:`, ...details.map((line) => `  ${line}`)])]
    .join("\n");
}
