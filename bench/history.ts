/** Streams for `git fast-import`, which writes thousands of commits in about a second. */

const FILES = 1500;
const COMMITS = 1000;
export const MERGED_BRANCHES = 300;

const START = Date.UTC(2024, 0, 1) / 1000;
const HOUR = 3600;

export function branchName(index: number): string {
  return `topic-${index}`;
}

/** `main`: one commit that adds every file, then commits that each change one. */
export function mainHistory(): string {
  const paths = Array.from({ length: FILES }, (_, index) => sourcePath(index));
  const commits = [commit("main", 0, undefined, paths.map((path) => file(path, "first")))];
  for (let index = 1; index < COMMITS; index++) {
    commits.push(commit("main", index, undefined, [file(sourcePath(index * 7 % FILES), `change ${index}`)]));
  }
  return commits.join("");
}

/** `topics` branches with a commit of their own, and the merged ones. `recent` holds main's commits, newest first. */
export function branchHistory(recent: string[], topics: number): string {
  const own = Array.from({ length: topics }, (_, index) => {
    const name = branchName(index);
    return commit(name, COMMITS + index, recent[index * 3 % recent.length], [file(`topics/${name}.txt`, name)]);
  });
  const merged = Array.from(
    { length: MERGED_BRANCHES },
    (_, index) => `reset refs/heads/merged-${index}\nfrom ${recent[index % recent.length]}\n\n`,
  );
  return [...own, ...merged].join("");
}

function sourcePath(index: number): string {
  return `src/module-${index % 50}/file-${index}.txt`;
}

function file(path: string, lastLine: string): string {
  const lines = Array.from({ length: 40 }, (_, line) => `line ${line} of ${path}\n`);
  return `M 100644 inline ${path}\n${data(`${lines.join("")}${lastLine}\n`)}`;
}

function commit(branch: string, hour: number, parent: string | undefined, files: string[]): string {
  return `commit refs/heads/${branch}\ncommitter Bench <bench@example.com> ${START + hour * HOUR} +0000\n` +
    data(`Work on ${branch} in hour ${hour}\n`) + (parent ? `from ${parent}\n` : "") + files.join("") + "\n";
}

/** The text is ASCII, so its length is its size. */
function data(text: string): string {
  return `data ${text.length}\n${text}`;
}
