import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, exists, read, type Sandbox, test, write } from "../../support/sandbox.ts";

const namesIn = (folder: string) => [...Deno.readDirSync(folder)].map(({ name }) => name).sort();

function remote(box: Sandbox) {
  box.commit(box.repo, { ".config/wt.toml": 'pre-start = "touch ~/ran"\npost-switch = "touch ~/ran"\n' });
  const url = box.origin();
  box.git(["push", "-q", "origin", "main:team/topic"]);
  return url;
}

test("a clone is bare, tracks its remote, and takes the shell to the default branch", async (box) => {
  const [url, folder, told] = [remote(box), join(box.home, "origin"), join(box.root, "cd")];
  const path = join(folder, "main");
  const result = await box.json(["clone", url, "--yes"], { cwd: box.home, env: { WORKTRUNK_DIRECTIVE_CD_FILE: told } });
  assert.deepEqual(result, { branch: "main", path, folder, git_dir: `${folder}/.git`, remote: "origin", empty: false });
  assert.deepEqual([namesIn(folder), read(told), exists(`${box.home}/ran`)], [[".git", "main"], path, false]);
  assert.equal(box.git(["rev-parse", "--is-bare-repository"], folder), "true");
  assert.equal(box.git(["status", "-sb"], path), "## main...origin/main");
  assert.equal(box.git(["symbolic-ref", "refs/remotes/origin/HEAD"], path), "refs/remotes/origin/main");
  assert.equal(box.git(["branch", "--format=%(refname:short)"], path), "main");
  const newer = box.commit(box.repo, { "new.txt": "x\n" });
  box.git(["push", "-q", "origin", "main"]);
  box.git(["pull", "-q"], path);
  assert.equal(box.sha("HEAD", path), newer);
});

test("later worktrees go beside the first, and land in it", async (box) => {
  const folder = join(box.home, "a/b");
  const cwd = (await box.wt(["clone", remote(box), folder])).stdout.trim();
  assert.equal((await box.json(["switch", "team/topic", "--no-hooks"], { cwd })).path, join(folder, "team-topic"));
  const { path } = await box.json(["switch", "-c", "fix", "--no-hooks"], { cwd: folder });
  assert.equal(path, join(folder, "fix"));
  box.commit(path, { "fix.txt": "x\n" });
  await box.wt(["merge", "--no-hooks"], { cwd: path });
  assert.ok(exists(join(cwd, "fix.txt")));
  assert.equal((await box.wt(["step", "eval", "{{ repo }}"], { cwd })).stdout, "b\n");
});

test("an empty remote gives a worktree that is ready for the first commit", async (box) => {
  box.git(["init", "-q", "--bare", "-b", "trunk", "empty.git"], box.root);
  const { path, empty } = await box.json(["clone", "../empty.git/"], { cwd: box.home });
  assert.deepEqual([path, empty], [join(box.home, "empty/trunk"), true]);
  assert.equal(box.git(["count-objects"], path), "0 objects, 0 kilobytes");
  const first = box.commit(path, { "a.txt": "a\n" });
  box.git(["push", "-q"], path);
  box.git(["fsck", "--strict"], path);
  assert.equal(box.git(["rev-list", "trunk"], join(box.root, "empty.git")), first);
});

test("a remote whose HEAD is on no branch gets the likeliest one", async (box) => {
  const url = remote(box);
  const loose = box.git(["commit-tree", "-m", "Loose", "main^{tree}"], url);
  const heads = {
    unpushed: ["symbolic-ref", "HEAD", "refs/heads/no"],
    detached: ["update-ref", "--no-deref", "HEAD", loose],
  };
  for (const [name, args] of Object.entries(heads)) {
    box.git(args, url);
    const { path } = await box.json(["clone", url, name], { cwd: box.home });
    assert.equal(box.git(["status", "-sb"], path), "## main...origin/main");
    assert.equal(box.git(["symbolic-ref", "refs/remotes/origin/HEAD"], path), "refs/remotes/origin/main");
  }
});

test("a taken folder is refused, and a clone that fails leaves nothing", async (box) => {
  const [url, cwd] = [remote(box), join(box.root, "place")];
  write(join(cwd, "origin/mine"), "x");
  Deno.mkdirSync(join(cwd, "vacant"));
  for (const folder of [[], ["origin/mine"], ["."]]) await box.refuses(["clone", url, ...folder], /taken/, { cwd });
  for (const folder of ["new/deep", "vacant"]) await box.refuses(["clone", "nowhere", folder], /Cannot clone/, { cwd });
  box.interceptGit('case "$*" in *"worktree add"*) "$GIT" "$@"; exit 1;; esac');
  for (const folder of ["new/deep", "vacant"]) await box.refuses(["clone", url, folder], /worktree failed/, { cwd });
  assert.deepEqual(["", "origin", "vacant"].map((name) => namesIn(join(cwd, name))), [
    ["origin", "vacant"],
    ["mine"],
    [],
  ]);
});

for (const call of ["clone", "worktree add"]) {
  test(`Ctrl-C during git ${call} leaves nothing`, async (box) => {
    const url = remote(box);
    box.interceptGit(`case "$*" in *"${call} --"*) "$GIT" "$@"; touch ~/up; exec sleep 60;; esac`);
    const { pid, result } = box.start(join(box.bin, "wt"), ["clone", url, "new/deep"], { cwd: box.home });
    await eventually("git is at work", () => exists(join(box.home, "up")));
    Deno.kill(-pid, "SIGINT");
    assert.notEqual((await result).code, 0);
    assert.equal(exists(join(box.home, "new")), false);
  });
}

test("a URL and a folder are only text, and a password is not shown", async (box) => {
  const [url, cwd, odd] = [remote(box), box.home, "-x $(touch ran) {{ repo }}"];
  await box.refuses(["clone", "--", "--upload-pack=touch ran", "a"], /Cannot clone/, { cwd });
  assert.equal((await box.wt(["clone", "--", url, odd], { cwd })).stdout, `${join(cwd, odd)}/main\n`);
  // The sandbox allows git no protocol but files, so nothing is contacted.
  const { stderr } = await box.refuses(["-v", "clone", "https://me:hunter2@example.invalid/a.git"], /not allowed/, {
    cwd,
  });
  assert.doesNotMatch(stderr, /hunter2/);
  await box.refuses(["clone", ".."], /no name/, { cwd, code: 2 });
  assert.deepEqual(namesIn(cwd).filter((name) => !name.startsWith(".")), [odd]);
});

test("the repository around it plays no part, and an alias or extension named clone wins", async (box) => {
  const url = remote(box);
  const env = { GIT_DIR: `${box.repo}/.git`, GIT_OBJECT_DIRECTORY: `${box.repo}/.git/objects` };
  const { path } = await box.json(["clone", url, "../copy"], { env });
  box.git(["fsck"], path);
  assert.equal(box.git(["config", "core.bare"]), "false");
  box.program("wt-clone", "echo extension");
  assert.equal((await box.wt(["clone", url], { cwd: box.home })).stdout, "extension\n");
  write(box.userConfig, 'aliases.clone = "touch ~/alias"');
  await box.wt(["clone", url]);
  assert.ok(exists(`${box.home}/alias`));
});
