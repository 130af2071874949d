// WT_TEST_SEEDS=100-400 tries other seeds, and WT_TEST_SEEDS=123 repeats one.
import assert from "node:assert/strict";
import { join } from "node:path";
import { openSession } from "../../../lib/config/session.ts";
import { findConflicts } from "../../../lib/features/conflicts/conflicts.ts";
import { buildRandomState, editAtRandom, picture, Random } from "../../support/random_state.ts";
import { read, type Sandbox, test, write } from "../../support/sandbox.ts";

const [FIRST = 1, LAST = FIRST] = (Deno.env.get("WT_TEST_SEEDS") ?? "1-3").split("-").map(Number);
const BRANCHES = ["one", "three", "two", "main"];
const LINES = Array.from({ length: 30 }, (_, line) => `line ${line}`);

function rootOf(box: Sandbox, branch: string) {
  return branch === "main" ? box.repo : box.pathOf(branch);
}

/** The random edits rewrite whole files. These give clean overlaps, moved folders and tangled histories too. */
function editFinely(box: Sandbox, random: Random, branch: string) {
  const root = rootOf(box, branch);
  const git = (...args: string[]) => box.tryGit(args, root);
  const file = random.pick(git("ls-files", "*.long").stdout.split("\n").filter(Boolean));
  const folder = file?.split("/")[0] ?? "";
  const other = random.pick(BRANCHES);
  const edits: Record<string, () => unknown> = {
    "edit a line": () =>
      write(join(root, file), read(join(root, file)).replace(`line ${random.below(3) * 9}\n`, `by ${branch}\n`)),
    "add beside": () => write(join(root, folder, `${branch}.new`), branch),
    "move the folder": () => git("mv", folder, `${folder}-${random.below(2)}`),
    rename: () => git("mv", file, `${folder}/renamed-${random.below(2)}.long`),
    delete: () => git("rm", "-f", file),
    commit: () => (git("add", "-A"), git("commit", "-m", "More")),
    [`merge ${other}`]: () => {
      edits.commit?.();
      git("merge", "--no-edit", "-s", "ours", random.pick([other, `${other}~`]));
    },
  };
  const name = file ? random.pick(Object.keys(edits)) : "commit";
  edits[name]?.();
  return `${name} ${file} in ${branch}`;
}

/** Commits everything in a copy of each worktree, and merges each pair there. */
async function reallyMerge(box: Sandbox, copy: string) {
  box.git(["clone", "-q", "--no-checkout", box.repo, copy]);
  const commits = new Map<string, string>();
  for (const branch of BRANCHES) {
    const root = rootOf(box, branch);
    const index = box.git(["rev-parse", "--path-format=absolute", "--git-path", "index"], root);
    await box.run("cp", ["-p", index, join(copy, ".git/index")]);
    const crlf = `core.autocrlf=${box.tryGit(["config", "core.autocrlf"]).stdout.trim() || false}`;
    box.git(["-c", crlf, `--git-dir=${copy}/.git`, `--work-tree=${root}`, "add", "--all"], root);
    const tree = box.git(["write-tree"], copy);
    commits.set(branch, box.git(["commit-tree", "-p", `origin/${branch}`, "-m", branch, tree], copy));
  }
  const names = (...args: string[]) => box.git([...args, "-z"], copy).split("\0").filter(Boolean);
  return BRANCHES.flatMap((a, index) =>
    BRANCHES.slice(index + 1).flatMap((b) => {
      const [ours = "", theirs = ""] = [commits.get(a), commits.get(b)];
      box.git(["read-tree", "--empty"], copy);
      box.git(["clean", "-qffdx"], copy);
      box.git(["checkout", "-qf", "--detach", ours], copy);
      const { code, stderr } = box.tryGit(["merge", "--no-edit", theirs], copy);
      assert.ok(code <= 1, stderr);
      if (code === 1) {
        const files = names("ls-files", "--unmerged").map((entry) => entry.replace(/^.*?\t|~(HEAD|\w{40,})$/g, ""));
        return [{ a, b, status: "conflict", files: [...new Set(files)].sort() }];
      }
      const files = box.git(["merge-base", "--all", ours, theirs], copy).split("\n")
        .flatMap((base) => [ours, theirs].map((tip) => names("diff", "--name-only", "--no-renames", base, tip)))
        .reduce((shared, changed) => shared.filter((path) => changed.includes(path)));
      return files.length > 0 ? [{ a, b, status: "overlap", files: files.sort() }] : [];
    })
  ).sort((one, other) => one.status.localeCompare(other.status));
}

async function assertAgrees(box: Sandbox, copy: string) {
  const state = () => [picture(box), box.git(["for-each-ref"]), box.git(["count-objects", "-v"])];
  const before = state();
  const session = await openSession({ cwd: box.repo, env: box.env }, { report() {}, showPath: (path) => path });
  const { pairs, unchecked } = await findConflicts(session);
  assert.deepEqual(state(), before);
  assert.deepEqual(unchecked, []);
  const expected = await reallyMerge(box, join(box.root, copy));
  // Where git stops without naming a file, wt names those that met.
  expected.forEach((pair, index) => pair.files.length === 0 && (pair.files = pairs[index]?.files ?? []));
  assert.deepEqual(pairs, expected);
}

for (let seed = FIRST; seed <= LAST; seed++) {
  test(`conflicts agrees with real merges, before and after more edits (seed ${seed})`, async (box) => {
    const random = new Random(seed);
    const long = (name: string) => [name, `${LINES.map((line) => `${line}\n${name}`).join("\n")}\n`];
    box.commit(box.repo, Object.fromEntries(["lib/x.long", "lib/y.long", "pkg/z.long"].map(long)));
    const story: string[] = [];
    if (seed % 2 === 0) BRANCHES.slice(0, -1).forEach((branch) => box.worktree(branch));
    else story.push(...buildRandomState(box, random, BRANCHES.slice(0, -1)));
    try {
      for (let count = seed % 2 === 0 ? 14 : 4; count > 0; count--) {
        story.push(editFinely(box, random, random.pick(BRANCHES)));
      }
      await assertAgrees(box, "first");
      story.push(editFinely(box, random, random.pick(BRANCHES)));
      story.push(editAtRandom({ box, random, root: rootOf(box, random.pick(BRANCHES)) }).told);
      await assertAgrees(box, "second");
    } catch (cause) {
      throw new Error(`After: ${story.join("\n")}`, { cause });
    }
  });
}
