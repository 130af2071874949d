import assert from "node:assert/strict";
import * as fc from "npm:fast-check@5.0.1";
import { renderText } from "../../lib/config/template/engine.ts";
import { renderSimplePath } from "../../lib/config/template/simple_path.ts";

const text = (...parts: string[]) => fc.array(fc.constantFrom(...parts), { maxLength: 6 }).map((all) => all.join(""));
const name = text("a", "/", "\\", "é", "😀", "$&", "<", "'", '"', " ", "{{ repo }}");
const template = text(
  ...["{{ repo }}", "{{repo_path}}", "{{ branch }}", "{{ branch | sanitize }}", "{{repo_path|sanitize}}"],
  ...["../", ".", " ", "$1", "\\", "%", "#", "-", "{", "}", "\n", "{{ branch | lower }}", "{{- repo }}", "{# a #}"],
);

Deno.test("a path that is rendered without the engine is the engine's", () => {
  let simple = 0;
  fc.assert(
    fc.property(template, fc.record({ repo: name, repo_path: name, branch: name }), (template, variables) => {
      const path = renderSimplePath(template, variables);
      if (path === undefined) return;
      simple++;
      assert.equal(path, renderText({ label: "worktree-path", template, variables }));
    }),
    { seed: 1, numRuns: 1000 },
  );
  assert.ok(simple > 200 && simple < 900, `${simple} were simple`);
});
