// Every command and flag that Worktrunk's help names is in ours.
import assert from "node:assert/strict";
import { type Sandbox, test } from "../support/sandbox.ts";
import { ACCEPTED_IN_HELP } from "./accepted.ts";
import { NEEDS_WORKTRUNK, type Side, Twins } from "./twins.ts";

function commandsIn(help: string): string[] {
  const list = help.match(/^Commands:\n((?: .*\n)+)/m)?.[1] ?? "";
  return [...list.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name = ""]) => name);
}

/** Those that begin a line, as in a list of flags. */
function flagsIn(help: string): string[] {
  return [...help.matchAll(/^ {2,6}(?:(-\w)\b(?:, )?)?(--[a-z][\w-]*)?/gm)].flatMap(([, ...flags]) =>
    flags.filter(Boolean)
  );
}

async function missingUnder(box: Sandbox, twins: Twins, path: string[]): Promise<string[]> {
  const ask = (side: Side, flag: string) => box.run(twins.programOf(side), [...path, flag], { env: twins.envOf(side) });
  // Worktrunk's short help has all the flags, and none of the examples.
  const [theirs, ours] = await Promise.all([ask("theirs", "-h"), ask("ours", "--help")]);
  const name = ["wt", ...path].join(" ");
  const theirFlags = flagsIn(theirs.stdout);
  assert.ok(theirFlags.includes("--help"), `Worktrunk's help for ${name} was not understood:\n${theirs.stdout}`);
  if (ours.code !== 0 || !ours.stdout.includes(`Usage: ${name}`)) return [name];
  const ourFlags = [...flagsIn(ours.stdout), ...ours.stdout.match(/(?<=opposite:\s+)--[\w-]+/g) ?? []];
  const missing = theirFlags.filter((flag) => !ourFlags.includes(flag)).map((flag) => `${name} ${flag}`);
  for (const below of commandsIn(theirs.stdout).map((command) => [...path, command])) {
    missing.push(...await missingUnder(box, twins, below));
  }
  return missing;
}

test("wt has every command and flag of Worktrunk's", async (box) => {
  const missing = await missingUnder(box, new Twins(box), []);
  assert.deepEqual(missing.filter((name) => !ACCEPTED_IN_HELP.some(({ matches }) => matches.test(name))), []);
}, NEEDS_WORKTRUNK);
