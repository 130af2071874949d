// deno-lint-ignore-file no-console
import { measure } from "./measure.ts";
import { type Options, parseOptions, USAGE } from "./options.ts";
import { run, shell } from "./process.ts";
import { describeMachine, header, row } from "./report.ts";
import { createRepository, growTo } from "./repository.ts";
import { tryAtScale } from "./scale.ts";
import { createWorkspace } from "./workspace.ts";

async function benchmark(options: Options, root: string): Promise<void> {
  console.error("Installing wt and building the repository");
  const space = await createWorkspace(`${root}/ours`);
  // Both keep their caches and their trash in .git/wt, so each has a repository of its own.
  const twin = options.peer === undefined ? undefined : await createWorkspace(`${root}/peer`, options.peer);
  const spaces = twin ? [space, twin] : [space];
  for (const each of spaces) {
    await createRepository(each, options.scale ? 500 : Math.max(...options.sizes), options.repo);
  }

  console.log(`${await describeMachine(space)}.`);
  if (options.scale) return tryAtScale(space);
  console.log(`Medians of ${options.runs} runs. D is an empty Deno script; S is one \`git status\` per worktree.\n`);
  console.log(header());
  for (const size of options.sizes) {
    const cases = options.cases.filter(({ everySize }) => everySize || size === options.sizes[0]);
    for (const each of cases.length > 0 ? spaces : []) await growTo(each, size);
    for (const subject of cases) {
      const { name, needs } = subject;
      if (needs && !await run(shell(`command -v ${needs} || true`), space)) {
        console.error(`Skipped "${name}": there is no ${needs} on PATH.`);
      } else console.log(row(subject, size, await measure(space, subject, options.runs, twin)));
    }
  }
}

async function main(options: Options): Promise<void> {
  if (options.help) return console.log(USAGE);
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "wt-bench-" }));
  // The worktrees can take gigabytes, so they go after Ctrl-C too.
  addEventListener("unload", () => Deno.removeSync(root, { recursive: true }));
  Deno.addSignalListener("SIGINT", () => Deno.exit(130));
  await benchmark(options, root);
}

try {
  await main(parseOptions(Deno.args));
} catch (error) {
  if (!(error instanceof Error)) throw error;
  console.error(`error: ${error.message}`);
  Deno.exit(1);
}
