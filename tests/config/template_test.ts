import assert from "node:assert/strict";
import { renderText, UndefinedValue } from "../../lib/config/template/engine.ts";
import { modernise } from "../../lib/config/template/source.ts";
import { WtError } from "../../lib/system/errors.ts";

const KNOWN = { branch: "feature/auth", repo: "app", repo_path: "/r", worktree_path: "/w", vars: { a: { b: 1 } } };

function render(template: string, variables = {}) {
  const worktreePathOf = (name: string) => name === "main" ? "/r" : undefined;
  return renderText({ label: "it", template, variables: { ...KNOWN, ...variables }, worktreePathOf });
}

Deno.test("ports and hashes never change", () => {
  for (
    const [branch, expected] of [
      ["main", "12107 vfz"],
      ["feature", "13054 axb"],
      ["feature/auth", "15055 j34"],
      ["feature-auth", "18283 j28"],
      ["db-feature/auth", "19182 6ad"],
      ["myapp-fix/login-error", "14219 z2h"],
      ["12345678", "15501 x7r"],
      ["функция/日本語", "10957 5u1"],
    ]
  ) assert.equal(render("{{ branch | hash_port }} {{ branch | hash }}", { branch }), expected);
});

Deno.test("filters, blocks and older names", () => {
  for (
    const [template, expected] of [
      ["{{ branch | sanitize }} {{ 'a\\\\b' | sanitize }}", "feature-auth a-b"],
      ["{{ branch | sanitize_db }}|{{ '' | sanitize_db }}", "feature_auth_j34|"],
      ["{{ '12345678' | sanitize_db }} {{ ('A' * 99) | sanitize_db | length }}", "_12345678_x7r 48"],
      ["{{ branch | sanitize_hash }} {{ repo | sanitize_hash }}", "feature-auth-j34 app"],
      ["{{ branch | dirname }} {{ branch | basename }}", "feature auth"],
      ["{{ branch | hash_port + 1 }} {{ branch | hash_port | plus(2) }} {{ 1 | plus: 2 }}", "15056 15057 3"],
      ["{{ branch | codename(3) | split('-') | list | length }}", "3"],
      ["{{ worktree_path_of_branch('main') }}|{{ worktree_path_of_branch('x') }}", "/r|"],
      ["{{ repo_root }} {{ worktree }} {{ main_worktree }}", "/r /w app"],
      ["{% set x %}{{ repo }}{% endset %}{{ x | upper }} {{ x == 'app' }}", "APP true"],
      ["{% filter upper %}a{{ repo }}{% endfilter %}", "AAPP"],
      ["a {{- {'a': {'b': '}}'}}.a.b -}} {# {{ #}{% raw %}{{ x }}{% endraw %}", "a}}{{ x }}"],
      [
        "{{ no | default(1) }}{{ no or 2 }}{{ vars.x.y | default(3) }}{{ 4 if no }}{{ vars.a.b }}{{ true }}",
        "1231true",
      ],
    ] as const
  ) assert.equal(render(template), expected, template);
  const commit_details = [{ subject: "a", body: "" }, { subject: "b", body: "c" }];
  assert.equal(render("{{ commits | join(';') }} {{ commit_details[1:] | join }}", { commit_details }), "a;b b");
  assert.equal(modernise("worktree {{ worktree ~ 'worktree' }}"), "worktree {{ worktree_path ~ 'worktree' }}");
});

Deno.test("an undefined value is an error wherever it would be printed", () => {
  for (const code of ["no", "vars.no", "no | upper", "'if' ~ no", "(repo ~ no) | hash_port", "vars['no']"]) {
    assert.throws(() => render(`{{ ${code} }}`), UndefinedValue, code);
  }
  assert.throws(() => render("{{ brnach }}"), /brnach is undefined.*branch, repo.*vars\.a/);
});

Deno.test("a faulty or runaway template is a clean error, and the engine goes on working", () => {
  for (
    const template of [
      "{{ branch",
      "{{ branch | nope }}",
      "{{ branch | codename(0) }}",
      "{{ 'a' * 10**7 }}",
      "{{ range(10**9) }}",
      "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
      "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}",
      `{{ ${"(".repeat(2000)}1${")".repeat(2000)} }}`,
    ]
  ) {
    assert.throws(() => render(template), WtError, template);
    assert.equal(render("{{ repo }}"), "app");
  }
});
