// The real coding agents, as tests/tools.sh installs them, in a sandbox and talking to a model service of the test's own.
import { join } from "node:path";
import { ModelService } from "./model_service.ts";
import { PROJECT, type Sandbox, test, write } from "./sandbox.ts";

export type AgentName = keyof typeof SET_UP;

const TOKEN = "made-up-token";

function writeJson(path: string, value: unknown) {
  write(path, `${JSON.stringify(value, undefined, 2)}\n`);
}

/** Each writes what a user would have after the first start, and returns the variables that the program needs. */
const SET_UP = {
  claude(box: Sandbox, url: string, trusted: string[]) {
    const projects = Object.fromEntries(trusted.map((folder) => [folder, { hasTrustDialogAccepted: true }]));
    writeJson(join(box.home, ".claude.json"), { hasCompletedOnboarding: true, projects });
    writeJson(join(box.home, ".claude/settings.json"), { permissions: { disableAutoMode: "disable" } });
    return {
      ANTHROPIC_BASE_URL: url,
      ANTHROPIC_AUTH_TOKEN: TOKEN,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      DISABLE_AUTOUPDATER: "1",
    };
  },
  codex(box: Sandbox, url: string, trusted: string[]) {
    const lines = [
      'model = "test"\nmodel_provider = "test"\ncheck_for_update_on_startup = false',
      "[analytics]\nenabled = false\n[features]\nplugins = false",
      `[model_providers.test]\nname = "Test"\nbase_url = "${url}/v1"\nwire_api = "responses"`,
      ...trusted.map((folder) => `[projects."${folder}"]\ntrust_level = "trusted"`),
    ];
    write(join(box.home, ".codex/config.toml"), `${lines.join("\n")}\n`);
    return {};
  },
  gemini(box: Sandbox, url: string, trusted: string[]) {
    writeJson(join(box.home, ".gemini/settings.json"), {
      general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
      model: { name: "gemini-2.5-pro" },
      privacy: { usageStatisticsEnabled: false },
      security: { auth: { selectedType: "gemini-api-key" } },
    });
    const folders = Object.fromEntries(trusted.map((folder) => [folder, "TRUST_FOLDER"]));
    writeJson(join(box.home, ".gemini/trustedFolders.json"), folders);
    return { GOOGLE_GEMINI_BASE_URL: url, GEMINI_API_KEY: TOKEN };
  },
  opencode(box: Sandbox, url: string) {
    writeJson(join(box.home, ".config/opencode/opencode.json"), {
      model: "anthropic/claude-sonnet-4-5",
      permission: { bash: "ask" },
      provider: { anthropic: { options: { baseURL: `${url}/v1`, apiKey: TOKEN } } },
    });
    const features = ["AUTOUPDATE", "MODELS_FETCH", "LSP_DOWNLOAD", "DEFAULT_PLUGINS"];
    return Object.fromEntries(features.map((feature) => [`OPENCODE_DISABLE_${feature}`, "1"]));
  },
  pi(box: Sandbox, url: string) {
    writeJson(join(box.home, ".pi/agent/models.json"), { providers: { anthropic: { baseUrl: url } } });
    return { ANTHROPIC_API_KEY: TOKEN, PI_OFFLINE: "1", PI_TELEMETRY: "0" };
  },
};

export const AGENT_NAMES = Object.keys(SET_UP) as AgentName[];

export function agentPath(name: AgentName) {
  return join(PROJECT, ".tools/agents/bin", name);
}

/** Puts the real program on the sandbox's PATH, with the `trusted` folders' question already answered. */
export function setUpAgent(box: Sandbox, name: AgentName, { url }: ModelService, trusted = [box.repo]) {
  Deno.symlinkSync(agentPath(name), join(box.bin, name));
  // As a proxy, the service refuses whatever else the program tries to reach.
  const proxy = { HTTP_PROXY: url, HTTPS_PROXY: url, NO_PROXY: "127.0.0.1,localhost" };
  Object.assign(box.env, proxy, SET_UP[name](box, url, trusted));
}

export function tmux(box: Sandbox, ...args: string[]) {
  return box.run("tmux", ["-S", box.env.WT_TMUX_SOCKET, ...args]);
}

/** A test with a model service and a tmux server of its own. It calls `setUpAgent` itself. */
export function agentTest(
  name: AgentName,
  title: string,
  body: (box: Sandbox, model: ModelService) => unknown,
  needs: string[] = [],
) {
  test(`${name}: ${title}`, async (box) => {
    const model = new ModelService();
    box.env.WT_TMUX_SOCKET = join(box.root, "tmux");
    try {
      await body(box, model);
    } finally {
      await tmux(box, "kill-server");
      model.stop();
    }
  }, { needs: [agentPath(name), "tmux", ...needs] });
}
