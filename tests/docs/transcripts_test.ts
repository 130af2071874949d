// Runs the `console` blocks of the README, of every guide, and of any other page that has a `<!-- setup: … -->`.
// To paste the real output into a page: deno test -A --no-check tests/docs --filter guides/undo -- --update
import assert from "node:assert/strict";
import { join } from "node:path";
import { PROJECT, test, write } from "../support/sandbox.ts";
import { PAGES, textOf } from "./pages.ts";
import { sceneOf } from "./scenes.ts";
import { corrected, faultOf, runSteps, stepsOf } from "./transcript.ts";

for (const page of PAGES) {
  const text = textOf(page);
  if (!/^(README|docs\/guides\/)/.test(page) && !/^<!-- setup:/m.test(text)) continue;
  const steps = stepsOf(text);
  if (steps.length === 0) continue;
  const scene = sceneOf(page, steps.map(({ command }) => command).join("\n"));
  test(`the commands in ${page} print what it shows`, async (box) => {
    await using _scene = await scene.set?.(box) ?? undefined;
    const outcomes = await runSteps(box, steps);
    const checked = Deno.args.includes("--update") ? corrected(text, steps, outcomes) : text;
    if (checked !== text) write(join(PROJECT, page), checked);
    const faults = stepsOf(checked).flatMap((step, index) => faultOf(step, outcomes[index]) ?? []);
    assert.ok(faults.length === 0, `\n${faults.join("\n")}`);
  }, scene);
}

test("an untrue transcript is noticed, and can be corrected", async (box) => {
  const page = (...lines: string[]) => ["<!-- setup: cd .. -->", "```console", ...lines, "```", ""].join("\n");
  const untrue = page(
    ...["$ pwd", "/home/you", "$ cat <<'EOF'", "$ 1a2b3c4", "EOF", "$ seq 3", "1", "…", "$ seq 3", "…", "2"],
    ...["$ wt lost", "…", "$ echo $?", "2"],
  ) + "<!-- setup: false; true -->";
  const steps = stepsOf(untrue);
  const outcomes = await runSteps(box, steps);
  const faulty = (text: string) =>
    stepsOf(text).filter((step, index) => faultOf(step, outcomes[index])).map(({ command }) => command.trim());
  assert.deepEqual(faulty(untrue), ["cat <<'EOF'\n$ 1a2b3c4\nEOF", "seq 3", "wt lost", "false; true"]);
  assert.match(corrected(untrue, steps, outcomes), /\$ seq 3\n1\n…\n\$ seq 3\n1\n2\n3\n\$ wt lost\n…\n/);
});
