// A cloned repository's config. Without its limit, nearly every file here would keep wt busy for minutes.
import assert from "node:assert/strict";
import { join } from "node:path";
import { positionOf, readPositions } from "../../lib/config/key_positions.ts";
import { isPlain } from "../../lib/config/template/plain.ts";
import { readEntries } from "../../lib/config/toml_syntax.ts";
import { noted, PROJECT_FILE } from "../support/hooks.ts";
import { read, type Sandbox, test, write } from "../support/sandbox.ts";

const SLOW = "{% set s = 'a' * 4000000 %}{% for _ in range(9999) %}{% set t = s | replace('a', 'b') %}{% endfor %}";

function lines(count: number, line: (index: number) => string) {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
}

function project(box: Sandbox, text: string) {
  write(join(box.repo, PROJECT_FILE), text);
}

const REFUSED: [what: string, text: string, message: RegExp][] = [
  ["too many bytes", "#".repeat(2 ** 20 + 1), /larger than 1 MB/],
  ["too many keys", lines(20_001, (index) => `key${index} = 1`), /more than 20000 keys/],
  ["an endless dotted key", `${"a.".repeat(400_000)}a = 1`, /more than 20000 keys/],
  ["deep arrays", `a = ${"[".repeat(30)}${"]".repeat(30)}`, /nests more than 20 deep/],
  ["a long key", `aliases.${"a".repeat(201)} = "true"`, /key of more than 200 characters/],
  ["a long faulty line", `${"\t".repeat(500_000)}oops`, /wt\.toml:1: /],
  ["a string that never closes", `a = "${'\\"'.repeat(400_000)}`, /wt\.toml:1: /],
  ["a pattern that backtracks", `step.copy-ignored.exclude = ["${"**/a/".repeat(9)}b"]`, /exclude may have at most/],
];

test("a project file past a limit is a warning for a list, and stops a change", async (box) => {
  for (const [what, text, message] of REFUSED) {
    project(box, text);
    assert.match((await box.wt(["list"])).stderr, message, what);
    await box.refuses(["switch", "-c", "topic"], message);
  }
  assert.equal(box.sha("topic"), undefined);
});

test("a project file that links to a FIFO or a device is not opened", async (box) => {
  await box.run("mkfifo", [join(box.root, "fifo")]);
  Deno.mkdirSync(join(box.repo, ".config"));
  for (const target of [join(box.root, "fifo"), "/dev/zero"]) {
    Deno.symlinkSync(target, join(box.repo, PROJECT_FILE));
    assert.match((await box.wt(["list"])).stderr, /not a regular file/);
    Deno.removeSync(join(box.repo, PROJECT_FILE));
  }
});

test("a bare repository's oversized project file is not read", async (box) => {
  box.commit(box.repo, { [PROJECT_FILE]: "#".repeat(2 ** 21) });
  const { stderr } = await box.wt(["list", "-v"], { cwd: box.origin() });
  assert.match(stderr, /larger than 1 MB/);
  assert.doesNotMatch(stderr, /cat-file blob/);
});

test("of many problems the first are shown with their lines, and warnings hide no error", async (box) => {
  project(box, `${"\n".repeat(300_000)}${lines(15_000, (index) => `key${index} = 1`)}list.url = 1\n`);
  const { stderr } = await box.wt(["list"]);
  assert.equal(stderr.match(/not a known key/g)?.length, 50);
  assert.match(stderr, /:300050: key49 [^]*and 14950 more[^]*:315001: list\.url must be a string/);
});

test("thousands of commands keep their written order, and can be approved", async (box) => {
  project(
    box,
    `# ${"a".repeat(500_000)}\n[pre-start]\n${lines(15_000, (index) => `${15_000 - index} = ": ${index}"`)}`,
  );
  await box.wt(["config", "show"]);
  await box.wt(["config", "approvals", "add", "--yes"]);
  const shown = await box.json(["hook", "show"]);
  assert.deepEqual([shown.length, shown[0].name, shown.at(-1).name], [15_000, "15000", "1"]);
  assert.equal((await box.json(["config", "approvals", "list"])).state, "approved");
});

test("a slow list.url is given up, and the user's own templates still render", async (box) => {
  for (const name of ["one", "two"]) box.worktree(name);
  write(box.userConfig, `list.custom-columns.Loud.template = "{% for _ in [1] %}{{ branch | upper }}{% endfor %}"`);
  project(box, `list.url = "${SLOW}"`);
  const { stdout, stderr } = await box.wt(["list"]);
  assert.equal(stderr.match(/Cannot render list\.url: it takes more than 1 second/g)?.length, 1);
  assert.match(stdout, /MAIN[^]*(ONE[^]*TWO|TWO[^]*ONE)/);
  assert.match((await box.wt(["list", "statusline"])).stdout, /^main/);
});

test("the rows of a list share a template's time, also when it ends in an undefined value", async (box) => {
  const input = lines(500, (index) => `create refs/heads/b${index} HEAD`);
  await box.run("git", ["update-ref", "--stdin"], { input });
  project(box, `list.url = "${SLOW.replace("9999", "3")}{{ nothing }}"`);
  assert.match((await box.wt(["list", "--branches"])).stderr, /more than 1 second/);
  project(box, `list.url = "{{ '世' * 1001 }}"`);
  assert.match((await box.wt(["list", "--branches"])).stderr, /list\.url gives more than 1000 characters/);
});

test("hooks share their time, and one that is too slow never runs", async (box) => {
  project(box, `[pre-start]\n${lines(200, (index) => `step${index} = "${SLOW} echo ran >>~/notes"`)}`);
  assert.match((await box.wt(["hook", "show", "--expanded"])).stderr, /more than 1 second in all/);
  await box.refuses(["hook", "pre-start", "--yes"], /more than 1 second in all/);
  assert.deepEqual(noted(box), []);
});

test("a template that crashes the engine, or never closes a string, spoils no other", async (box) => {
  const templates = [`{{ 1${"+1".repeat(20_000)} }}`, `{{ "${'\\"'.repeat(50_000)}`];
  for (const template of templates) {
    project(box, `[pre-start]\nbad = '${template}'\ngood = "echo {{ branch }}"`);
    const [bad, good] = await box.json(["hook", "show", "--expanded"]);
    assert.match(bad.error, /Cannot render/);
    // On a busy machine the first may use up the time of both.
    assert.equal(good.expanded, /second in all/.test(bad.error) ? undefined : "echo main");
  }
});

test("config update leaves a project file that would take too long", async (box) => {
  const text = `[aliases]\n${lines(10_000, (index) => `a${index} = "{{ repo_root }}"`)}`;
  project(box, text);
  assert.match((await box.wt(["config", "update", "--yes"])).stderr, /takes too long/);
  assert.equal(read(join(box.repo, PROJECT_FILE)), text);
});

Deno.test("everyday templates need no timer, and whatever can loop or grow gets one", () => {
  const plain = (template: string) => isPlain(template, { branch: "a", vars: {} });
  const everyday = [
    "http://localhost:{{ ('api-' ~ branch) | hash_port }}/*",
    "{% if branch == 'main' %}a{% else %}{{ vars.x | default('*') | replace('/', '_') }}{% endif %}",
  ];
  const costly = [
    "{{ branch * 9 }}",
    "{{ range(9) }}",
    "{{ branch | indent(9) }}",
    "{{ branch | replace('a', 'aa') }}",
    "{{ branch | replace('', 'a') }}",
    "{{ branch.center(9) }}",
    "{% for branch in branch %}{% endfor %}",
    "{% set branch = branch ~ branch %}",
    "{{ branch }}".repeat(99),
  ];
  assert.deepEqual([...everyday, ...costly].filter(plain), everyday);
});

Deno.test("keys are found on the lines where the full parser finds them", () => {
  const text = String.raw`# [not] = "a key"
a . "b.c" . 'd\' = 1.5 # ]
"\u0065" = """
f = \"""
"""""
when = 2020-01-01 10:00:00.5
literal = '''
[g]''''
list = [ # [
  "]", [1,
    { h = {}, "" = [] }],
  { i = '#' },
]

[[steps]]
2 = ""
[[steps]]
1 = ''
[steps.inner]
j = true
[ 'k' ]
l = {
  m = 1,
}`;
  const positions = readPositions(text);
  for (const { path, node } of readEntries(text)) {
    assert.equal(positionOf(positions, path).line, node.loc.start.line, path.join("."));
  }
});
