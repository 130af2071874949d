import { visible } from "../../system/text.ts";
import { paint } from "../../terminal/style.ts";
import type { Examination } from "./examine.ts";

const NAME_WIDTH = 12;

function entry(mark: string, name: string, lines: string[]): string {
  const text = visible(lines.filter((line) => line !== "").join("\n"));
  return `${mark} ${name.padEnd(NAME_WIDTH)}${text.replaceAll("\n", `\n  ${" ".repeat(NAME_WIDTH)}`)}`;
}

export function drawExamination({ shell: own, shells, checks }: Examination, color: boolean): string {
  const [good, bad, idle] = [paint("✓", "green", color), paint("✗", "red", color), paint("○", "dim", color)];
  return [
    paint("Shells", "bold", color),
    ...shells.map(({ shell, status, source, completions, detail }) => {
      const mark = status === "working" ? good : status === "not-configured" && shell !== own ? idle : bad;
      const facts = [
        status,
        ...source && !detail.includes(source) ? [`from ${source}`] : [],
        ...status === "working" ? [`${completions ? "with" : "without"} completions`] : [],
      ];
      return entry(mark, shell, [`${facts.join(", ")}${shell === own ? " (your shell)" : ""}`, detail]);
    }),
    "",
    paint("Checks", "bold", color),
    ...checks.map(({ name, ok, detail }) => entry(ok ? good : bad, name, [detail])),
  ].join("\n");
}
