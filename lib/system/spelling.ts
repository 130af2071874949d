// The file systems of macOS and Windows keep a name's spelling, but find it under others too.
import { ignoringSystemErrors } from "./checked_file.ts";
import { exists, namesIn } from "./files.ts";
import { contains, dirname, isWindows } from "./path.ts";

/** Gives the same text for all the spellings of a name or path that lead to one file. */
export type Folding = (name: string) => string;

export const AS_SPELLED: Folding = (name) => name;

/** macOS takes a letter with an accent for the letter followed by the accent, even where it minds case. */
const IGNORING_FORM: Folding = (name) => name.normalize("NFD");

/** By way of capitals, since some letters have two small forms. */
const IGNORING_CASE: Folding = (name) =>
  isWindows ? name.toLowerCase() : IGNORING_FORM(name).toUpperCase().toLowerCase();

/** Asks for one of the folder's names in another case. Git's `core.ignoreCase` only tells where a repository was made. */
function ignoresCase(folder: string): boolean {
  const names = ignoringSystemErrors(() => namesIn(folder)) ?? [];
  const name = names.find((each) => /[a-z]/.test(each) && exists(`${folder}/${each}`));
  if (name === undefined) return dirname(folder) !== folder && ignoresCase(dirname(folder));
  const other = name.replace(/[a-z]/g, (letter) => letter.toUpperCase());
  return !names.includes(other) && exists(`${folder}/${other}`);
}

const answers = new Map<string, boolean>();

/** How names are told apart in a folder, which need not exist yet. */
export function foldingIn(folder: string): Folding {
  if (!answers.has(folder)) answers.set(folder, ignoringSystemErrors(() => ignoresCase(folder)) ?? false);
  if (answers.get(folder)) return IGNORING_CASE;
  return Deno.build.os === "darwin" ? IGNORING_FORM : AS_SPELLED;
}

/** A test for being one of `names`, in any spelling. */
export function anySpellingOf(names: Iterable<string>, fold: Folding): (name: string) => boolean {
  const folded = new Set(Array.from(names, fold));
  return (name) => folded.has(fold(name));
}

/** A test for being `folder` or lying beneath it, in any spelling that leads there. */
export function holdingTest(folder: string): (path: string) => boolean {
  const fold = foldingIn(dirname(folder));
  return (path) => contains(fold(folder), fold(path));
}
