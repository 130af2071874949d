// What a page's commands need beyond its own hidden setup.
import type { Sandbox } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";
import { FORGE } from "./forge_scene.ts";

export interface Scene {
  /** Programs without which the page is skipped. */
  needs?: string[];
  /** Runs before the repository moves to `~/shop`. What it returns is disposed of after the page. */
  set?(box: Sandbox): AsyncDisposable | void | Promise<AsyncDisposable | void>;
}

/** `claude` is a stand-in, in a tmux of its own. Its first turn runs `~/.turn`, which a page's setup may write. */
const AGENTS: Scene = {
  needs: ["tmux"],
  async set(box) {
    const agents = new StandIn(box);
    Deno.removeSync(box.userConfig);
    box.program("claude", `exec stand-in 'run [ ! -e ~/.turn ] || . ~/.turn'`);
    await box.wt(["config", "plugins", "claude", "install", "--yes"]);
    return agents;
  },
};

/** By page. */
const SCENES: Record<string, Scene> = {
  "docs/guides/ci-status.md": FORGE,
  "docs/guides/pull-requests.md": FORGE,
};

export function sceneOf(page: string, commands: string): Scene {
  return SCENES[page] ?? (commands.includes("wt agent start") ? AGENTS : {});
}
