import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { openRepository } from "../../mod.ts";
import { exists, read, Sandbox, test, write } from "../support/sandbox.ts";
import { conflicting } from "../support/scenes.ts";

const BRANCHES = ["main", "one", "two"];

function cacheFile(box: Sandbox) {
  return join(box.repo, ".git/wt/cache/facts.json");
}

async function list(box: Sandbox) {
  return (await openRepository({ directory: box.repo, env: box.env })).list({ branches: true, remotes: true });
}

/** Lists without the cache, and leaves the cache as it was. */
async function listAfresh(box: Sandbox) {
  const saved = exists(cacheFile(box)) ? read(cacheFile(box)) : "";
  write(cacheFile(box), "");
  return await list(box).finally(() => write(cacheFile(box), saved));
}

type Step = (box: Sandbox, cwd: string, other: string, number: number) => unknown;

const STEPS: Record<string, Step> = {
  commit: (box, cwd, _, number) => box.commit(cwd, { [`file-${number % 3}`]: `${number}\n` }),
  edit: (_box, cwd, _, number) => write(join(cwd, `file-${number % 3}`), `edit ${number}\n`),
  rebase: (box, cwd, other) => box.tryGit(["rebase", other], cwd).code && box.tryGit(["rebase", "--abort"], cwd),
  squash(box, cwd, other) {
    if (box.tryGit(["merge", "--squash", other], cwd).code === 0) box.commit(cwd, {}, "Squashed");
    else box.git(["reset", "-q", "--hard"], cwd);
  },
  reset: (box, cwd) => box.tryGit(["reset", "--hard", "HEAD~1"], cwd),
  push: (box, cwd) => box.git(["push", "-qfu", "origin", "HEAD"], cwd),
  fetch(box, cwd, other) {
    box.git(["push", "-qf", join(box.root, "origin.git"), `HEAD:refs/heads/${other}`], cwd);
    box.git(["fetch", "-q"], cwd);
  },
  replace: (box, cwd) => box.tryGit(["replace", "-f", "--graft", "HEAD"], cwd),
};

Deno.test("a cached list equals an uncached one, whatever happens in between", async () => {
  const step = fc.tuple(
    fc.constantFrom("commit", "commit", "commit", ...Object.keys(STEPS)),
    fc.constantFrom(...BRANCHES),
    fc.constantFrom(...BRANCHES),
    fc.nat(8),
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 14, maxLength: 14 }), async (steps) => {
    const box = new Sandbox();
    try {
      box.origin();
      for (const branch of BRANCHES.slice(1)) box.worktree(branch);
      for (const [name, branch, other, number] of steps) {
        STEPS[name]?.(box, branch === "main" ? box.repo : box.pathOf(branch), other, number);
        assert.deepEqual(await list(box), await listAfresh(box));
      }
      assert.match(read(cacheFile(box)), /comparison/);
    } finally {
      await box.dispose();
    }
  });
  await fc.assert(property, { seed: 7, numRuns: 3, endOnFailure: true });
});

test("a cache that is damaged, unwritable or written by many at once changes no answer", async (box) => {
  conflicting(box, "feature");
  const expected = await list(box);
  const intact = read(cacheFile(box));
  assert.match(intact, /"ahead":1/);
  for (const damaged of [intact.replace('"ahead":1', '"ahead":7'), intact.slice(0, -9), "\0\xff", "null"]) {
    write(cacheFile(box), damaged);
    assert.deepEqual(await list(box), expected);
  }
  Deno.removeSync(cacheFile(box));
  const answers = await Promise.all([1, 2, 3, 4].map(() => box.json(["list", "--branches"])));
  for (const answer of answers) assert.deepEqual(answer, JSON.parse(JSON.stringify(expected)));
  assert.equal(read(cacheFile(box)).length, intact.length);
  Deno.removeSync(join(box.repo, ".git/wt/cache"), { recursive: true });
  write(join(box.repo, ".git/wt/cache"), "a file in the way");
  assert.deepEqual(await list(box), expected);
});

test("the cache keeps what was last used and a bounded number of other facts", async (box) => {
  const { FactCache } = await import("../../lib/status/cache.ts");
  const { Repo } = await import("../../lib/git/repository.ts");
  const repo = await Repo.open(box.repo, box.env, { report() {}, showPath: (path) => path });
  for (let run = 0; run < 5; run++) {
    const cache = await FactCache.open(repo, "facts");
    for (let fact = 0; fact < 600; fact++) await cache.remember(`fact ${run} ${fact}`, () => Promise.resolve(fact));
    cache.save();
  }
  assert.equal(read(cacheFile(box)).match(/"fact /g)?.length, 600 + 1000);
  assert.equal(read(cacheFile(box)).match(/"fact 4 /g)?.length, 600);
});
