// All that a user could see of a world, apart from what each program keeps for itself.
import { join, relative } from "node:path";
import { exists, read } from "../support/sandbox.ts";

export interface Worktree {
  path: string;
  branch?: string;
  /** Its folder is there, and is still a worktree. */
  present: boolean;
}

export interface Facts {
  /** By `<aspect> <name>`, such as `ref refs/heads/main` or `file repo/a`. */
  values: Map<string, string>;
  worktrees: Worktree[];
  branches: string[];
}

/** Shell text that prints what git knows, for `readFacts`. */
export const SURVEY = `cd "$WORLD/repo" 2>/dev/null || cd "$WORLD/repo.git"
git for-each-ref --format='ref %(refname)%09%(objectname:short) %(subject) (tree %(tree:short), parents %(parent:short))'
git config --get-regexp '^(branch|remote|worktrunk[.]state)[.]|^worktrunk[.]history$' | grep -v '[.]wt-base ' | sed 's/ /\t/; s/^/setting /'
git worktree list --porcelain | while IFS= read -r line; do
  case $line in
    "worktree "*) path=\${line#* } state= ;;
    "")
      printf 'worktree %s\t%s\n' "$path" "$state"
      [ ! -e "$path/.git" ] || printf 'index %s\t%s\n' "$path" "$(
        git -C "$path" --no-optional-locks status --porcelain=2 -uno --no-renames 2>&1 | tr '\n' ';'
      )" ;;
    *) state="$state$line; " ;;
  esac
done`;

const PAUSES = ["rebase-merge", "rebase-apply", "MERGE_HEAD", "CHERRY_PICK_HEAD", "BISECT_LOG"];

function* filesUnder(folder: string, world: string): Generator<[string, string]> {
  for (const { name, isDirectory, isSymlink } of Deno.readDirSync(folder)) {
    const path = join(folder, name);
    // A backup's name holds the time.
    const key = `file ${relative(world, path).replace(/\.bak[.-][\d-]+/, ".bak")}`;
    if (name === ".git" || name === "home" || exists(join(folder, "objects")) && !exists(join(path, ".git"))) continue;
    if (isSymlink) yield [key, `link to ${Deno.readLinkSync(path)}`];
    else if (!isDirectory) yield [key, `${(Deno.statSync(path).mode ?? 0) & 0o100 ? "executable " : ""}${read(path)}`];
    else yield* [[key, "folder"] as [string, string], ...filesUnder(path, world)];
  }
}

function pauseOf(worktree: string): string {
  const dotGit = join(worktree, ".git");
  const gitDir = Deno.statSync(dotGit).isFile ? read(dotGit).replace("gitdir: ", "").trim() : dotGit;
  return PAUSES.filter((name) => exists(join(gitDir, name))).join();
}

/** The projects and commands in the file, however it is laid out. */
function approvalsOf(world: string): string {
  const path = join(world, "home/.config/worktrunk/approvals.toml");
  const labels = exists(path) ? read(path).match(/(?<=note )\S+/g) ?? [] : [];
  return labels.sort().join(" ");
}

export function readFacts(world: string, surveyed: string): Facts {
  const survey = surveyed.replaceAll(`${world}/`, "").replace(/"set_at":\d+/g, '"set_at":0');
  const lines = survey.split("\n").filter(Boolean).map((line) => line.split("\t"));
  const values = new Map(lines.map(([key = "", ...value]) => [key, value.join("\t")]));
  const named = (prefix: string) =>
    [...values.keys()].filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length)).sort();
  const worktrees = named("worktree ").filter((name) => values.get(`worktree ${name}`) !== "bare; ").map((name) => ({
    path: name,
    branch: values.get(`worktree ${name}`)?.match(/branch refs\/heads\/(.*?); /)?.[1],
    present: values.has(`index ${name}`),
  }));
  for (const { path } of worktrees.filter(({ present }) => present)) {
    values.set(`pause ${path}`, pauseOf(join(world, path)));
  }
  for (const [key, value] of filesUnder(world, world)) values.set(key, value);
  values.set("approvals all", approvalsOf(world));
  return { values, worktrees, branches: named("ref refs/heads/") };
}
