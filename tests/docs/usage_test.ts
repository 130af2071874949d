// Every wt command in an `sh` block is one that the program's own parser accepts.
import assert from "node:assert/strict";
import type { Context } from "../../lib/cli/context.ts";
import { parse } from "../../lib/cli/parse.ts";
import { route, scan } from "../../lib/cli/scan.ts";
import { ROOT } from "../../lib/main/commands.ts";
import { BLOCK, PAGES, textOf } from "./pages.ts";

const TOKEN = /#.*|<[\w-]+>\S*|\d?[<>]+&?|[;&|()]+|(?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s;&|()<>'"\\])+/g;

/** The arguments of each wt on a line. */
function callsIn(line: string) {
  const commands: string[][] = [[]];
  for (const [token] of line.matchAll(TOKEN)) {
    if (/^(#|\d?[<>]+&?$|[;&|()])/.test(token)) commands.push([]);
    else commands.at(-1)?.push(token.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
  }
  return commands.map((words) => words.slice(words.findIndex((word) => !/^\w+=/.test(word))))
    .filter(([program]) => program === "wt").map((words) => words.slice(1));
}

/** A page's own aliases count as commands. */
async function faultsIn(page: string) {
  const lines = [...page.matchAll(BLOCK)].filter(([, tag]) => tag === "sh")
    .flatMap(([, , body]) => body.replaceAll("\\\n", " ").split("\n"));
  const faults: string[] = [];
  for (const args of lines.flatMap(callsIn)) {
    const note = ({ message }: { message: string }) => void faults.push(`wt ${args.join(" ")}: ${message}`);
    try {
      const found = route(ROOT, args);
      const { command, path, custom, words } = found;
      if (custom && !custom.hasBuiltIn && page.includes(`\n${custom.name} = `)) continue;
      if (!command.run && words.length > 0) throw new Error("no such command");
      const scanned = scan(found);
      if (scanned.globals.some(([name]) => name === "help")) continue;
      await parse(command, path, scanned, { report: note } as unknown as Context);
    } catch (error) {
      note(error as Error);
    }
  }
  return faults;
}

Deno.test("the docs' summaries of syntax use real commands and flags", async () => {
  const untrue = ["wt lost", "wt list --no-such", "cd .. && A=1 wt step lost # no", "wt merge --stage=some"];
  const sample = ["```sh", ...untrue, `wt switch -c 'a # b' >out | cat --no-such`, "```"].join("\n");
  assert.equal((await faultsIn(sample)).length, untrue.length);
  // The list of commands is written from the specs, and its usage lines are not command lines.
  const pages = PAGES.filter((page) => page !== "docs/reference/commands.md");
  const faults = await Promise.all(
    pages.map(async (page) => (await faultsIn(textOf(page))).map((f) => `${page}: ${f}`)),
  );
  assert.deepEqual(faults.flat(), []);
});
