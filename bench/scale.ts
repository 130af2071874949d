// deno-lint-ignore-file no-console
import { peakMemory } from "./probes.ts";
import { run, shell } from "./process.ts";
import { trashEmptied } from "./repository.ts";
import type { Workspace } from "./workspace.ts";

/** Something ten times the usual size, made in a worktree of its own, and the commands that have to cope with it. */
interface Trial {
  name: string;
  prepare: string;
  commands: string[];
}

const TRIALS: Trial[] = [
  {
    name: "100,000 untracked files",
    prepare: `for folder in $(seq 1000); do
      mkdir new-$folder; for file in $(seq 100); do echo $file >new-$folder/file-$file.txt; done
    done`,
    commands: ["list", "list statusline", "step commit --show-prompt", "remove -f big", "undo"],
  },
  {
    name: "a 100 MB diff",
    prepare: "seq 12400000 >big.txt; git add big.txt",
    commands: ["list", "step diff", "step commit --show-prompt", "merge --no-remove", "undo"],
  },
  {
    name: "100,000 tracked files",
    prepare: `for folder in $(seq 1000); do
      mkdir old-$folder; for file in $(seq 100); do echo $folder $file >old-$folder/file-$file.txt; done
    done; git add -A; git commit -qm Many`,
    commands: ["list", "list", "list statusline", "remove -D big", "undo"],
  },
  {
    name: "5,000 branches",
    prepare: `git for-each-ref --format='%(objectname)' refs/heads/topic-* | sed -n 1,450p |
      awk '{ for (n = 0; n < 10; n++) print "create refs/heads/copy-" n "-" NR, $1 }' | git update-ref --stdin
      git pack-refs --all`,
    commands: [
      "list",
      "list --branches",
      "list --branches --format=json",
      "step prune --dry-run --min-age=0s",
      "switch -c one-more",
      "remove one-more",
    ],
  },
];

async function tryCommand(space: Workspace, name: string, cwd: string, command: string): Promise<void> {
  const began = performance.now();
  const megabytes = await peakMemory(shell(`ulimit -n 256; exec ${space.wt} ${command} >/dev/null`), { ...space, cwd });
  const seconds = ((performance.now() - began) / 1000).toFixed(1);
  console.log(`| ${name} | \`wt ${command}\` | ${seconds} s | ${megabytes ? `${Math.round(megabytes)} MB` : ""} |`);
  await trashEmptied(space);
}

/** Runs each command once, with few file descriptors, and reports its time and memory. */
export async function tryAtScale(space: Workspace): Promise<void> {
  const path = `${space.cwd}.big`;
  console.log("| size | command | time | memory |\n| --- | --- | --- | --- |");
  for (const { name, prepare, commands } of TRIALS) {
    await run(["git", "worktree", "add", "-q", "-B", "big", path, "main"], space);
    await run(shell(prepare), { ...space, cwd: path });
    for (const command of commands) {
      await tryCommand(space, name, /^(remove|undo)/.test(command) ? space.cwd : path, command);
    }
    await run(["git", "worktree", "remove", "--force", path], space);
  }
}
