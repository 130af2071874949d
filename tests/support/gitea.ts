// A real Gitea on a loopback port, and the real tea signed in to it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { eventually, PROJECT, quote, type Sandbox, write } from "./sandbox.ts";

export const GITEA = join(PROJECT, ".tools/gitea/bin/gitea");
export const TEA = join(PROJECT, ".tools/gitea/bin/tea");

/** Gitea refuses to run as root. */
const NOBODY = Deno.uid() === 0 ? { uid: 65534, gid: 65534 } : undefined;

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

function settings(root: string, port: number) {
  return `WORK_PATH = ${root}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
OFFLINE_MODE = true
DISABLE_SSH = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
SQLITE_TIMEOUT = 20000
[security]
INSTALL_LOCK = true
[api]
MAX_RESPONSE_ITEMS = ${Gitea.PAGE_SIZE}
[cron.update_checker]
ENABLED = false
[log]
MODE = file
logger.router.MODE =
`;
}

export class Gitea {
  /** Smaller than the usual 50, so that a few items fill several pages. */
  static readonly PAGE_SIZE = 3;
  readonly port = freePort();
  readonly url = `http://127.0.0.1:${this.port}`;
  private readonly root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "wt-gitea-" }));
  private readonly tokens = new Map<string, string>();
  private server?: Deno.ChildProcess;

  static async start(users: string[]) {
    const gitea = new Gitea();
    try {
      await gitea.launch(users);
      return gitea;
    } catch (error) {
      await gitea.stop();
      throw error;
    }
  }

  private command(args: string[], output: "piped" | "null") {
    const env = { HOME: this.root, USER: "git", PATH: "/usr/local/bin:/usr/bin:/bin", GITEA_WORK_DIR: this.root };
    const options = { cwd: this.root, env, clearEnv: true, stdout: output, stderr: output, ...NOBODY };
    return new Deno.Command(join(this.root, "gitea"), { args, stdin: "null", ...options });
  }

  private async admin(...args: string[]) {
    const { code, stdout, stderr } = await this.command(args, "piped").output();
    assert.equal(code, 0, new TextDecoder().decode(stderr));
    return new TextDecoder().decode(stdout).trim();
  }

  private async launch(users: string[]) {
    // The other user may not be allowed into the project's folder.
    Deno.copyFileSync(GITEA, join(this.root, "gitea"));
    write(join(this.root, "custom/conf/app.ini"), settings(this.root, this.port));
    for (const path of NOBODY ? ["", "custom", "custom/conf", "custom/conf/app.ini"] : []) {
      Deno.chownSync(join(this.root, path), NOBODY?.uid ?? null, NOBODY?.gid ?? null);
    }
    await this.admin("migrate");
    for (const user of users) {
      const account = ["--username", user, "--email", `${user}@example.com`, "--random-password"];
      const said = await this.admin(
        "admin",
        "user",
        "create",
        ...account,
        "--must-change-password=false",
        "--access-token",
      );
      this.tokens.set(user, /\b[0-9a-f]{40}\b/.exec(said)?.[0] ?? assert.fail(said));
    }
    this.server = this.command(["web"], "null").spawn();
    await eventually("Gitea answers", () => fetch(`${this.url}/api/healthz`).then((answer) => answer.ok, () => false));
  }

  token(user: string) {
    return this.tokens.get(user) ?? assert.fail(`no user ${user}`);
  }

  async api(user: string, method: string, path: string, body?: unknown) {
    const headers = { authorization: `token ${this.token(user)}`, "content-type": "application/json" };
    const answer = await fetch(`${this.url}/api/v1/${path}`, { method, headers, body: JSON.stringify(body) });
    const text = await answer.text();
    assert.ok(answer.ok, `${method} ${path}: ${answer.status} ${text}`);
    return text && JSON.parse(text);
  }

  /** Lets git and tea in the sandbox act as a user. Each call of tea is a line of `~/tea.log`. */
  async signIn(box: Sandbox, user: string) {
    box.env.GIT_ALLOW_PROTOCOL = "file:http";
    box.git(["config", "--global", `http.${this.url}.extraHeader`, `Authorization: token ${this.token(user)}`]);
    box.program("tea", `echo "$*" >>~/tea.log\nexec ${quote(TEA)} "$@"`);
    const login = await box.run(TEA, [
      "login",
      "add",
      "--name",
      "test",
      "--url",
      this.url,
      "--token",
      this.token(user),
    ]);
    assert.equal(login.code, 0, login.stderr);
  }

  async stop() {
    this.server?.kill("SIGKILL");
    await this.server?.status;
    this.server = undefined;
    await eventually(
      "Gitea's folder is deleted",
      () => Deno.remove(this.root, { recursive: true }).then(() => true, () => false),
    );
  }
}
