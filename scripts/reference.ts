// Writes docs/reference/commands.md from the command table, and the table of differences in docs/guides/worktrunk.md.
// With --check, it fails instead if one is out of date.
import type { Command } from "../lib/cli/command.ts";
import { type Entry, flagEntries, formatEntries, sectionsOf, usageOf, wrap } from "../lib/cli/help.ts";
import { everyCommand, GLOBAL_FLAGS } from "../lib/cli/spec.ts";
import { DIFFERENCES, WORKTRUNK_VERSION } from "../lib/config/compat.ts";
import { ROOT } from "../lib/main/commands.ts";

const GENERATED = /(?<=<!-- deno-fmt-ignore-start -->\n)[^]*(?=<!-- deno-fmt-ignore-end -->)/;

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

const differences = [
  ["subject", "by default", `under \`compat\`, as in Worktrunk ${WORKTRUNK_VERSION}`],
  ["-", "-", "-"],
  ...Object.values(DIFFERENCES).map(({ about, wt, worktrunk }) => [about, wt, worktrunk]),
].map((cells) => `| ${cells.join(" | ")} |\n`).join("");

function update(name: string, rewrite: (old: string) => string): void {
  const page = new URL(`../docs/${name}`, import.meta.url);
  const old = Deno.readTextFileSync(page);
  if (!Deno.args.includes("--check")) Deno.writeTextFileSync(page, rewrite(old));
  else if (old !== rewrite(old)) throw new Error(`docs/${name} is out of date. Run \`deno task reference\`.`);
}

update("reference/commands.md", () => text);
update("guides/worktrunk.md", (old) => old.replace(GENERATED, () => `\n${differences}\n`));
