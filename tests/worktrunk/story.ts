// Plays one seed's story in both twins, and says where they differed.
import { Dice } from "../laws/dice.ts";
import { quote, type Sandbox } from "../support/sandbox.ts";
import { ACCEPTED, type Turn } from "./accepted.ts";
import { chooseStep } from "./commands.ts";
import { compareAnswers, compareWorlds, type Difference } from "./compare.ts";
import { type Step, Twins } from "./twins.ts";
import { worldScript } from "./world.ts";

const LENGTH = 5;

export interface Finding {
  /** The same for the same fault in another seed. */
  kind: string;
  example: string;
}

export interface Verdict {
  /** The shell script that made the world. */
  setup: string;
  transcript: string[];
  /** The name of each command that was played, and whether Worktrunk carried it out. */
  played: { name: string; succeeded: boolean }[];
  findings: Finding[];
  /** The reasons of the accepted differences that were met. */
  accepted: string[];
}

function commandLine({ prelude, cwd, args }: Step): string {
  const words = args.map((word) => /^[\w./=:@-]+$/.test(word) ? word : quote(word));
  return `${prelude ? `${prelude}; ` : ""}(cd ${cwd}; wt ${words.join(" ")})`;
}

function describe({ aspect, name, theirs, ours }: Difference): string {
  const [left = "", right = ""] = [theirs, ours].map((value) => JSON.stringify(value) ?? "nothing");
  // Of long values, the part where they begin to differ.
  const shared = left.split("").findIndex((character, place) => character !== right[place]);
  const start = Math.max(0, (shared < 0 ? left.length : shared) - 60);
  const show = (text: string) => (start > 0 ? "…" : "") + text.slice(start, start + 160);
  return `${aspect} ${name}: Worktrunk ${show(left)}, wt ${show(right)}`;
}

function complaint(stderr: string): string {
  return stderr.match(/^(?:✗|error:).*/m)?.[0] ?? stderr.trim().split("\n").at(-1) ?? "";
}

/** Without the names that vary from seed to seed. */
function generalise(text: string): string {
  return text.replace(/\[.*?\]/g, "[]").replace(/:(user|project)\S*/, "")
    .replace(/\S*(\/|mark\d|fünf|Vier_4|\b(one|two|main|master|trunk|new|theirs|aside|nowhere|v1|\d+)\b)\S*/g, "…");
}

/** Another exit code, or else another world, is taken as the cause of the turn's other differences. */
function findingsOf({ step, theirs, ours }: Turn, differences: Difference[], lasting: Difference[]): Finding[] {
  const finding = (kind: string, ...details: string[]) => ({
    kind: `${step.name}: ${kind}`,
    example: [commandLine(step), ...details].join("\n    "),
  });
  if (differences.some(({ aspect }) => aspect === "exit")) {
    const [theirWords, ourWords] = [complaint(theirs.stderr), complaint(ours.stderr)];
    const kind = `exit ${ours.code} for ${theirs.code}: ${generalise(ours.code ? ourWords : theirWords).slice(0, 60)}`;
    return [finding(kind, `Worktrunk: ${theirWords}`, `wt: ${ourWords}`)];
  }
  const parted = lasting.filter((difference) => differences.includes(difference));
  if (parted.length > 0) {
    return [finding([...new Set(parted.map(({ aspect }) => aspect))].join(", "), ...parted.slice(0, 3).map(describe))];
  }
  return differences.map((one) => finding(`${one.aspect} ${generalise(one.name)}`, describe(one)));
}

export async function playSeed(box: Sandbox, seed: number): Promise<Verdict> {
  const [dice, twins] = [new Dice(seed), new Twins(box)];
  const verdict: Verdict = { setup: worldScript(dice), transcript: [], played: [], findings: [], accepted: [] };
  let before = await twins.build(verdict.setup);
  while (verdict.played.length < LENGTH) {
    const step = chooseStep(dice, before);
    const { theirs, ours } = await twins.play(step);
    const turn = { step, before, theirs, ours };
    const lasting = compareWorlds(theirs, ours);
    const open = [...compareAnswers(step, theirs, ours), ...lasting].filter((difference) => {
      const accepted = ACCEPTED.find(({ explains }) => explains(turn, difference));
      if (accepted) verdict.accepted.push(accepted.reason);
      return !accepted;
    });
    verdict.played.push({ name: step.name, succeeded: theirs.code === 0 });
    verdict.findings.push(...findingsOf(turn, open, lasting));
    verdict.transcript.push(
      `$ ${commandLine(step)}`,
      `--- Worktrunk, exit ${theirs.code}\n${theirs.stderr}--- wt, exit ${ours.code}\n${ours.stderr}`.trim(),
      ...open.slice(0, 12).map((difference) => `!!! ${describe(difference)}`),
    );
    if (lasting.length > 0) break;
    before = theirs.facts;
  }
  return verdict;
}
