// Writes docs/commands.md from the command table. With --check, it fails instead if that page is out of date.
import type { Command } from "../lib/cli/command.ts";
import { type Entry, flagEntries, formatEntries, sectionsOf, usageOf, wrap } from "../lib/cli/help.ts";
import { everyCommand, GLOBAL_FLAGS } from "../lib/cli/spec.ts";
import { ROOT } from "../lib/main/commands.ts";

const PAGE = new URL("../docs/commands.md", import.meta.url);

function tables(sections: [string, readonly Entry[]][]): string[] {
  return sections.filter(([, entries]) => entries.length > 0).map(([title, entries]) =>
    `${title}:\n${formatEntries(entries)}`
  );
}

function section(path: string[], command: Command): string {
  const more: [string, readonly Entry[]][] = path.length === 0 ? [["Global flags", flagEntries(GLOBAL_FLAGS)]] : [];
  const body = [
    usageOf(command, path),
    wrap([`${command.brief}.`, command.details ?? []].flat().join("\n")),
    ...tables([...sectionsOf(command), ...more, ["Examples", command.examples ?? []]]),
  ];
  return `${path.length > 1 ? "###" : "##"} \`${["wt", ...path].join(" ")}\`\n\n\`\`\`text\n${
    body.join("\n\n")
  }\n\`\`\``;
}

const text = [
  "# Command reference",
  "`deno task reference` writes this page from the command table. `wt <command> --help` shows the same.",
  ...everyCommand(ROOT).map(([path, command]) => section(path, command)),
].join("\n\n") + "\n";

if (!Deno.args.includes("--check")) Deno.writeTextFileSync(PAGE, text);
else if (Deno.readTextFileSync(PAGE) !== text) {
  throw new Error("docs/commands.md is out of date. Run `deno task reference`.");
}
