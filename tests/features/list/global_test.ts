import assert from "node:assert/strict";
import { exists, read, test, write } from "../../support/sandbox.ts";

function registerOf(box) {
  const folder = `${box.home}/.local/state/wt/repositories`;
  return [...Deno.readDirSync(folder)].map(({ name }) => `${folder}/${name}`);
}

async function usedRepository(box, name, branch) {
  const path = `${box.root}/${name}`;
  box.git(["clone", "-q", box.repo, path]);
  await box.wt(["switch", "-c", branch], { cwd: path });
  return path;
}

test("--global lists every repository that wt was used in, from any folder, until it is gone", async (box) => {
  const outside = { cwd: box.home };
  assert.deepEqual(await box.json(["list", "--global"], outside), []);
  assert.match((await box.wt(["list", "--global"], outside)).stderr, /not been used in any repository/);
  const shop = await usedRepository(box, "work/shop", "cart");
  await usedRepository(box, "play/shop", "toy");
  const names = async (options) =>
    (await box.json(["list", "--global"], options))
      .map((item) => `${item.is_current ? "@" : ""}${item.repository.name}:${item.branch}`);
  const others = ["play/shop:main", "play/shop:toy", "work/shop:main", "work/shop:cart"];
  assert.deepEqual(await names({ env: { GIT_DIR: `${box.repo}/.git` } }), ["@repo:main", ...others]);
  const { stdout, stderr } = await box.wt(["list", "--global"], outside);
  assert.match(stdout, /\+ work\/shop:cart/);
  assert.match(stderr, /5 worktrees in 3 repositories/);
  const second = await box.json(["list", "--global", "--config-set", "list.json-schema=2"], outside);
  assert.deepEqual(second.repositories.map(({ items }) => items.length), [2, 1, 2]);
  Deno.removeSync(shop, { recursive: true });
  assert.deepEqual(await names(outside), ["repo:main", "shop:main", "shop:toy"]);
  assert.equal(registerOf(box).length, 2);
  write(`${box.root}/play/shop/.git/config`, "[broken");
  assert.match((await box.wt(["list", "--global"], outside)).stderr, /Left out .*play\/shop/);
});

test("switch --global finds a worktree by its name, a part, or its repository", async (box) => {
  const shop = await usedRepository(box, "shop", "fix/cart");
  await box.wt(["list"]);
  const outside = { cwd: box.home };
  const go = async (args, options = outside) => (await box.json(["switch", "--global", ...args], options)).path;
  for (const name of ["fix/cart", "cart", "shop:cart", `${shop}.fix-cart`]) {
    assert.equal(await go([name]), `${shop}.fix-cart`);
  }
  assert.equal(await go(["shop"]), shop);
  assert.equal(await go(["main"], { cwd: box.repo }), box.repo);
  assert.equal(await go(["-c", "shop:new"], { cwd: box.repo }), `${shop}.new`);
  assert.equal(box.sha("new"), undefined);
  await box.wt(["switch", "--global", "new", "-x", "touch {{ repo }}-{{ branch }}"], outside);
  assert(exists(`${shop}.new/shop-new`));
  await box.refuses(["switch", "--global", "main"], /several worktrees: repo:main, shop:main/, outside);
  await box.refuses(["switch", "--global", "shpo:main"], /no repository named shpo/, outside);
  await box.refuses(["switch", "--global", "nothing"], /No repository has a worktree/, outside);
  await box.refuses(["switch", "--global", "-c", "x"], /which repository/, { ...outside, code: 2 });
  const offered = await box.wt(["--", "wt", "switch", "--global", "f"], { ...outside, env: { COMPLETE: "bash" } });
  assert.equal(offered.stdout, "fix/cart");
});

test("the register survives many writers, damage, a later release and a missing HOME", async (box) => {
  const paths = ["a", "b", "c", "d"].map((name) => `${box.root}/${name}`);
  for (const path of paths) box.git(["clone", "-q", box.repo, path]);
  await Promise.all([...paths, ...paths].map((cwd) => box.wt(["list"], { cwd })));
  const [damaged, newer] = registerOf(box);
  assert.equal(registerOf(box).length, 4);
  write(damaged, "{");
  write(newer, '{"version":2}');
  assert.equal((await box.json(["list", "--global"], { cwd: box.home })).length, 2);
  for (const cwd of paths) await box.wt(["list"], { cwd });
  assert.equal(read(newer), '{"version":2}');
  assert.equal(JSON.parse(read(damaged)).version, 1);
  for (const env of [{ HOME: `${box.root}/nowhere` }, { XDG_STATE_HOME: `${box.repo}/README.md` }]) {
    assert.equal((await box.json(["list", "--global"], { env })).length, 1);
  }
  assert(!exists(`${box.root}/nowhere`));
});

test("the register tells which repository a deleted folder belonged to", async (box) => {
  const far = `${box.root}/a/b/c/d/far`;
  await box.wt(["switch", "-c", "far", "--path", far]);
  box.git(["worktree", "remove", far]);
  const { stdout } = await box.wt(["switch", "main"], { cwd: "/", env: { WORKTRUNK_DELETED_CWD: `${far}/src` } });
  assert.equal(stdout.trim(), box.repo);
});
