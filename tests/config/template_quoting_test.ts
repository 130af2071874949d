import assert from "node:assert/strict";
import { join } from "node:path";
import * as fc from "npm:fast-check@5.0.1";
import { renderPieces } from "../../lib/config/template/engine.ts";
import { toShellCommand } from "../../lib/config/template/shell_command.ts";
import { exists, read, test, write } from "../support/sandbox.ts";

const PARTS = [
  ..."'\"`$\\;&|<>(){}*?#~ \t\n=2é日",
  "$(>ran)",
  "`>ran`",
  "EOF",
  "main",
  "{{ x }}",
  "\u{f0000}0\u{f0001}",
];
const values = fc.array(fc.constantFrom(...PARTS), { maxLength: 6 }).map((parts) => parts.join(""));

/** Commands, and what each prints with @ for the value. */
const PLACES = [
  ["p {{ x }} \"{{ x }}\" '{{ x }}' a{{ x }}{{ x }}", "[@][@][@][a@@]"],
  ['p "$(p {{ x }} "{{ x }}" \'{{ x }}\')" "`p {{ x }}`"', "[[@][@][@]][[@]]"],
  ["p \"$(case a in a) p {{ x }} '{{ x }}';; esac) {{ x }}\"", "[[@][@] @]"],
  ["p \\{{ x }} \"\\{{ x }}\" '\\{{ x }}' \\\\{{ x }}", "[@][\\@][\\@][\\@]"],
  ['p ${{ x }} "${{ x }}" \'${{ x }}\' "$EMPTY{{ x }}"', "[$@][$@][$@][@]"],
  ["cat <<EOF\n{{ x }}\n'${{ x }}'\nEOF", "@\n'$@'\n"],
  ["cat <<'EOF'\n{{ x }}\n$a `b` \\{{ x }}\nEOF", "@\n$a `b` \\@\n"],
  ["p {{ x }}>&1 # it's {{ x }}", "[@]"],
  ["{% set y = x ~ '!' %}p {{ y }} {{ x | string | safe }} {{ {'a': {'b': x}}.a.b }}", "[@!][@][@]"],
  ["{% set y %}{{ x }}{% endset %}p {{ y }} {% filter replace('X', x) %}X{% endfilter %}", "[@][@]"],
  ["{% macro m(v) %}{{ v }}{% endmacro %}p {{ m(x) }} {{ args }}", "[@][@][a b][@]"],
] as const;

for (const shell of ["sh", "bash"]) {
  test(`any value reaches a command unchanged and runs nothing, in ${shell}`, async (box) => {
    const template = ["p() { printf '[%s]' \"$@\"; }", ...PLACES.map(([command]) => command)].join("\n");
    const property = fc.asyncProperty(values, async (x) => {
      const { script, env } = toShellCommand(
        renderPieces({ label: "it", template, variables: { x, args: [x, "a b", x] } }),
      );
      const { stdout, stderr } = await box.run(shell, ["-c", script], { env });
      assert.equal(stdout, PLACES.map(([, output]) => output.split("@").join(x)).join(""), stderr);
      assert.ok(!exists(join(box.repo, "ran")));
    });
    await fc.assert(property, {
      seed: 1,
      numRuns: 45,
      endOnFailure: true,
      examples: PARTS.map((part): [string] => [part]),
    });
  }, { needs: [shell] });
}

test("a pre-start hook gets odd branch names, and every variable, as text", async (box) => {
  box.origin();
  const names = "repo repo_path primary_worktree_path default_branch remote remote_url commit base hook_type".split(
    " ",
  );
  const more = names.map((name) => `{{ ${name} }}`).join(" ");
  write(
    box.userConfig,
    `pre-start = '''printf '%s\\n' {{ branch }} "{{ branch }}" '{{ worktree_path }}' {{ worktree_name }} ${more} >seen'''`,
  );
  for (const branch of ["a$(>ran)`>ran`", "b';>ran;'\";>ran;\""]) {
    await box.wt(["switch", "-c", branch]);
    const path = box.pathOf(branch);
    assert.deepEqual(read(join(path, "seen")).trimEnd().split("\n"), [
      ...[branch, branch, path, `repo.${branch}`, "repo", box.repo, box.repo, "main", "origin"],
      ...[join(box.root, "origin.git"), box.sha("main"), "main", "pre-start"],
    ]);
    assert.ok(!exists(join(path, "ran")));
  }
});
