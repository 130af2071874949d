// Recognises what Worktrunk's `config shell install` wrote, and the lines that its manual has users write.
import type { Shell } from "../../../../shell/shells.ts";
import { hasWorktrunkHeader } from "../../../../shell/worktrunk.ts";
import { ifPermitted, namesIn } from "../../../../system/files.ts";
import { join } from "../../../../system/path.ts";
import { textOf } from "./content.ts";

/** A line of a start-up file that loads the function and does nothing else. */
export interface Loader {
  /** The program that it runs. */
  program: string;
  commandName: string;
  /** Whose script it asks for. */
  shell: string;
  byWorktrunk: boolean;
  /** Without Out-String, PowerShell cannot run a script of several lines. */
  losesLineBreaks: boolean;
}

const PROGRAM = String.raw`(?:command |& )?(?:[\w.~$/-]*/)?(?<program>git wt|\w[\w.-]*?)(?:\.exe)?`;
const CALL = String.raw`${PROGRAM} config shell init (?<shell>\w+)(?: --cmd[ =](?<name>[\w.-]+))?`;
const TEST = String.raw`(?:command -v|type(?: -[qP])?|which) [\w.-]+(?: ?&?> ?/dev/null)?(?: 2>&1)?`;

function linePatterns(forms: string[]): RegExp[] {
  return forms.map((form) => new RegExp(`^${form}$`));
}

const WRITTEN = linePatterns([
  String.raw`if command -v [\w.-]+ >/dev/null 2>&1; then eval "\$\(${CALL}\)"; fi`,
  String
    .raw`if \(Get-Command [\w.-]+ -ErrorAction SilentlyContinue\) \{ Invoke-Expression \(${CALL}(?: \| Out-String)?\) \}`,
  String.raw`if type -q [\w.-]+; ${CALL} \| source; end`,
]);

const BY_HAND = linePatterns([
  String.raw`eval "?\$\(${CALL}\)"?`,
  `eval "?\`${CALL}\`"?`,
  String.raw`(?:source|\.) [<=]\(${CALL}\)`,
  String.raw`(?:Invoke-Expression|iex) \(${CALL}(?: \| Out-String)?\)`,
  String.raw`${CALL} \| (?:source|Out-String \| (?:Invoke-Expression|iex))`,
]);

const GUARDED = linePatterns([`if ${TEST}; then (?<body>.*); fi`, `${TEST} && (?<body>.*)`]);

function groupsOf(patterns: RegExp[], code: string): Record<string, string | undefined> | undefined {
  return patterns.map((pattern) => pattern.exec(code)?.groups).find(Boolean);
}

export function parseLoader(line: string): Loader | undefined {
  if (!line.includes(" config shell init ")) return undefined;
  const code = line.replace(/\s#.*/, "").trim();
  const written = groupsOf(WRITTEN, code);
  const { program, name, shell = "" } = written ?? groupsOf(BY_HAND, groupsOf(GUARDED, code)?.body ?? code) ?? {};
  if (program === undefined) return undefined;
  const called = program.replace(" ", "-");
  const losesLineBreaks = shell === "powershell" && !code.includes("Out-String");
  return { program: called, commandName: name ?? called, shell, byWorktrunk: written !== undefined, losesLineBreaks };
}

export function loadersIn(text: string): Loader[] {
  return text.split("\n").flatMap((line) => parseLoader(line) ?? []);
}

/** Whether Worktrunk wrote the file, or it holds nothing but comments and loaders that `counts` accepts. */
export function isWorktrunkFile(path: string, counts: (loader: Loader) => boolean): boolean {
  const text = textOf(path);
  const loaders = text.split("\n").filter((line) => !/^\s*(#|$)/.test(line)).map(parseLoader);
  return hasWorktrunkHeader(text) || (loaders.length > 0 && loaders.every((loader) => loader && counts(loader)));
}

/** The files that the shell loads by itself from a place, whoever wrote them. */
export function autoloadedFiles(shell: Shell, place: string): string[] {
  const [folders, extension] = shell === "fish" ? [["functions", "completions", "conf.d"], ".fish"] : [["."], ".nu"];
  return folders.flatMap((folder) =>
    (ifPermitted(() => namesIn(join(place, folder))) ?? []).filter((name) => name.endsWith(extension))
      .map((name) => join(place, folder, name))
  );
}
