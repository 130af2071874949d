import assert from "node:assert/strict";
import { join } from "node:path";
import { readRecords } from "../../../../lib/agents/records.ts";
import { PLUGIN_FILES } from "../../../../lib/features/config/plugins/claude/files.ts";
import { isWired } from "../../../../lib/features/config/plugins/wired.ts";
import { VERSION } from "../../../../lib/system/version.ts";
import { noted, PROJECT_FILE } from "../../../support/hooks.ts";
import { checkout, install, launcher, names, OFFLINE } from "../../../support/installer.ts";
import { exists, type Options, PROJECT, read, type Sandbox, test, write } from "../../../support/sandbox.ts";

const plugin = (...args: string[]) => ["config", "plugins", "claude", ...args];
const { hooks } = JSON.parse(read(join(PROJECT, "plugin/hooks/hooks.json")));
const QUIET = { code: 0, stdout: "", stderr: "" };

function fire(box: Sandbox, event: string, fields: object, options: Options = {}) {
  const common = { session_id: "abc123", transcript_path: join(box.home, "t.jsonl"), cwd: box.repo };
  const input = JSON.stringify({ ...common, hook_event_name: event, ...fields });
  return box.run("/bin/sh", ["-c", hooks[event][0].hooks[0].command], { cwd: box.home, input, ...options });
}

Deno.test("every file of the plugin is installed, under wt's version", () => {
  const files = (path: string): string[] =>
    Deno.statSync(join(PROJECT, path)).isFile
      ? [path]
      : names(join(PROJECT, path)).flatMap((name) => files(`${path}/${name}`));
  assert.deepEqual(Object.keys(PLUGIN_FILES).sort(), [".claude-plugin", "plugin"].flatMap(files).sort());
  assert.equal(JSON.parse(PLUGIN_FILES["plugin/.claude-plugin/plugin.json"]).version, VERSION);
});

test("state hooks follow the session, and never disturb it", async (box) => {
  const cwd = box.worktree("topic");
  const subagent = { agent_id: "a1", cwd: box.worktree("agent-a1") };
  const task = (type: string) => ({ background_tasks: [{ type, status: "running" }] });
  const story: [event: string, fields: object, state: string][] = [
    ["SessionStart", {}, "waiting"],
    ["UserPromptSubmit", { prompt: "Fix it" }, "working"],
    ["Notification", { notification_type: "idle_prompt" }, "working"],
    ["Stop", subagent, "working"],
    ["PermissionRequest", subagent, "asking"],
    ["PostToolUse", subagent, "asking"],
    ["PostToolUse", {}, "working"],
    ["Stop", task("subagent"), "working"],
    ["Stop", task("shell"), "waiting"],
    // The first plugin has no other event for a question.
    ["Notification", { notification_type: "permission_prompt" }, "asking"],
    ["SessionEnd", { cwd: box.repo }, "done"],
  ];
  for (const [event, fields, expected] of story) {
    assert.deepEqual(await fire(box, event, { cwd, ...fields }), QUIET);
    const [{ branch, state, question }, ...others] = await box.json(["agent", "list"]);
    assert.deepEqual([branch, question ? "asking" : state, others], ["topic", expected, []], event);
  }
  write(box.userConfig, "[broken");
  const results = await Promise.all([
    fire(box, "Stop", { cwd: box.home, session_id: "elsewhere" }),
    fire(box, "Stop", {}, { input: "{garbled" }),
    fire(box, "Stop", {}, { env: { PATH: box.home } }),
    fire(box, "UserPromptSubmit", { session_id: "other" }),
  ]);
  for (const result of results) assert.deepEqual(result, QUIET);
  write(box.userConfig, "");
  assert.equal((await box.json(["agent", "list"])).find(({ branch }) => branch === "main").state, "working");
});

test("worktree hooks create, reuse and remove, but approve and force nothing", async (box) => {
  box.commit(box.repo, { [PROJECT_FILE]: 'pre-start = "echo project >> ~/notes"\n' });
  write(box.userConfig, 'pre-start = "echo noise; echo user >> ~/notes"\n');
  const path = box.pathOf("topic");
  const created = await fire(box, "WorktreeCreate", { name: "topic" });
  assert.deepEqual([created.code, created.stdout], [0, `${path}\n`]);
  assert.match(created.stderr, /without the project's commands/);
  assert.deepEqual(noted(box), ["user"]);
  assert.equal((await fire(box, "WorktreeCreate", { name: "topic" })).stdout, `${path}\n`);
  const shortcut = await fire(box, "WorktreeCreate", { name: "@" });
  assert.deepEqual([shortcut.code, shortcut.stdout], [1, ""]);

  write(join(path, "work.txt"), "unsaved");
  assert.equal((await fire(box, "WorktreeRemove", { worktree_path: path })).code, 1);
  assert.ok(exists(join(path, "work.txt")));
  const tip = box.commit(path, {});
  await fire(box, "Stop", { cwd: path });
  const removed = await fire(box, "WorktreeRemove", { cwd: path, worktree_path: path }, { cwd: path });
  assert.deepEqual([removed.code, exists(path), box.sha("topic")], [0, false, tip], removed.stderr);
  assert.equal((await fire(box, "WorktreeCreate", { name: "topic" })).stdout, `${path}\n`);
  assert.equal(box.sha("HEAD", path), tip);
});

test("worktree hooks work from outside the repository, and on what is already gone", async (box) => {
  const [path, outside] = [box.pathOf("topic"), { cwd: box.home }];
  const env = { CLAUDE_PROJECT_DIR: box.repo };
  assert.equal((await fire(box, "WorktreeCreate", { ...outside, name: "topic" }, { env })).stdout, `${path}\n`);
  write(join(path, "sub/file"), "");
  assert.equal((await fire(box, "WorktreeRemove", { worktree_path: join(path, "sub") })).code, 1);
  Deno.removeSync(join(path, "sub"), { recursive: true });
  for (const fields of [outside, outside, {}]) {
    assert.equal((await fire(box, "WorktreeRemove", { ...fields, worktree_path: path })).code, 0);
  }
  assert.deepEqual([exists(path), box.sha("topic")], [false, undefined]);
  Deno.removeSync(box.worktree("topic"), { recursive: true });
  assert.equal((await fire(box, "WorktreeRemove", { worktree_path: path })).code, 0);
  assert.doesNotMatch(box.git(["worktree", "list"]), /topic/);
});

test("the other programs' plugins go beside the user's own hooks, and leave nothing behind", async (box) => {
  const own = { Stop: [{ hooks: [{ type: "command", command: "ring" }] }] };
  const files = {
    codex: [".codex/hooks.json", `${JSON.stringify({ hooks: own }, undefined, "\t")}\n`],
    gemini: [".gemini/settings.json", `${JSON.stringify({ ui: { theme: "dark" } }, undefined, 2)}\n`],
    opencode: [".config/opencode/plugins/wt.js", undefined],
  };
  for (const [program, [name = "", original]] of Object.entries(files)) {
    const [path, words] = [join(box.home, name), ["config", "plugins", program]];
    const text = () => exists(path) ? read(path) : undefined;
    write(path, "// mine\n{}");
    await box.refuses([...words, "install", "--yes"], /has comments|not wt's plugin/);
    Deno.removeSync(path);
    for (const before of new Set([undefined, original])) {
      if (before) write(path, before);
      const { changes } = await box.json([...words, "install", "--dry-run"]);
      assert.deepEqual([changes, text(), isWired(program, box.env)], [[{ action: "write", path }], before, false]);
      assert.ok((await box.json([...words, "install", "--yes"])).next);
      assert.deepEqual([(await box.json([...words, "install"])).changes, isWired(program, box.env)], [[], true]);
      if (before && program === "codex") assert.deepEqual(JSON.parse(read(path)).hooks.Stop[0], own.Stop[0]);
      await box.wt([...words, "uninstall", "--yes"]);
      assert.equal(text(), before);
    }
  }
});

test("Codex's daemon lends its own pane to none of its sessions", async (box) => {
  write(join(box.repo, "app-server"), "wt config plugins codex hook; true\n");
  const input = JSON.stringify({ hook_event_name: "UserPromptSubmit", session_id: "one", cwd: box.repo });
  const env = { TMUX: `${join(box.root, "tmux")},1,0`, TMUX_PANE: "%1" };
  await box.run("sh", ["app-server"], { input, env });
  assert.deepEqual(readRecords(box.env).map(({ program, pane }) => [program, pane]), [["codex", undefined]]);
});

test("the doctor checks the plugins of the agents on PATH", async (box) => {
  for (const program of ["claude", "codex", "gemini"]) box.program(program, "exit 1");
  for (const program of ["claude", "codex"]) await box.wt(["config", "plugins", program, "install", "--yes"]);
  write(join(box.home, ".claude/wt-marketplace/plugin/hooks/hooks.json"), "{}");
  const { checks } = JSON.parse((await box.tryWt(["doctor", "--format=json"])).stdout);
  const { ok, detail } = checks.find(({ name }) => name === "agents");
  assert.equal(ok, false);
  assert.match(detail, /^claude.* out of date.*\ncodex.* trust .*\ngemini has no plugin/);
});

test("install and uninstall keep the user's settings, link and mode", async (box) => {
  const [claude, real] = [join(box.home, ".claude"), join(box.home, "dotfiles/claude.json")];
  const link = join(claude, "settings.json");
  Deno.mkdirSync(claude);
  Deno.symlinkSync(real, link);
  write(real, "{ broken", 0o600);
  await box.refuses(plugin("install", "--yes"), /not a valid JSON/);
  write(real, '{"extraKnownMarketplaces":{"wt":{"source":{"source":"directory","path":"/elsewhere"}}}}');
  await box.refuses(plugin("install", "--yes"), /another marketplace/);
  const original = `${JSON.stringify({ model: "opus", enabledPlugins: {} }, undefined, 4)}\n`;
  write(real, original);
  assert.match((await box.wt(plugin("install", "--dry-run"))).stdout, /enable wt@wt/);
  await box.refuses(plugin("install"), /--yes/);
  assert.deepEqual([names(claude), read(real)], [["settings.json"], original]);

  await box.wt(plugin("install", "--yes"));
  assert.deepEqual(JSON.parse(read(real)), {
    model: "opus",
    enabledPlugins: { "wt@wt": true },
    extraKnownMarketplaces: { wt: { source: { source: "directory", path: join(claude, "wt-marketplace") } } },
  });
  assert.match((await box.wt(plugin("install"))).stderr, /already installed/);
  await box.wt(plugin("uninstall", "--yes"));
  assert.deepEqual([names(claude), read(real)], [["settings.json"], original]);
  assert.deepEqual([Deno.readLinkSync(link), (Deno.statSync(real).mode ?? 0) & 0o777], [real, 0o600]);
});

test("an installed wt sets the plugin up without its source", async (box) => {
  const from = checkout(box);
  await install(box, [], { from });
  Deno.removeSync(from, { recursive: true });
  const claude = join(box.home, "other claude");
  const options = { cwd: box.home, env: { ...OFFLINE, CLAUDE_CONFIG_DIR: claude } };
  const result = await box.run(launcher(box), plugin("install", "--yes"), options);
  assert.equal(result.code, 0, result.stderr);
  for (const name of Object.keys(PLUGIN_FILES)) {
    assert.equal(read(join(claude, "wt-marketplace", name)), read(join(PROJECT, name)));
  }
  await box.run(launcher(box), plugin("uninstall", "--yes"), options);
  assert.deepEqual([names(claude), exists(join(box.home, ".claude"))], [[], false]);
});

test("install-statusline asks first, keeps other settings, and leaves wt's own line alone", async (box) => {
  const path = join(box.home, ".claude/settings.json");
  write(path, '{"theme": "dark"}');
  await box.wt(plugin("install-statusline"));
  assert.equal(read(path), '{"theme": "dark"}');
  await box.wt(plugin("install-statusline", "--yes"));
  const statusLine = { type: "command", command: "wt list statusline --format=claude-code" };
  assert.deepEqual(JSON.parse(read(path)), { theme: "dark", statusLine });
  for (const [text, code] of [['{"statusLine": {"command": "/opt/wt list statusline"}}', 0], ["{", 1]] as const) {
    write(path, text);
    assert.equal((await box.tryWt(plugin("install-statusline", "--yes"))).code, code);
    assert.equal(read(path), text);
  }
});
