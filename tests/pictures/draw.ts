// `deno task pictures`: runs wt in a real terminal, and draws the docs' pictures from its screen.
import { join } from "node:path";
import { PROJECT, Sandbox, write } from "../support/sandbox.ts";
import { StandIn } from "../support/stand_in.ts";
import { Terminal } from "../support/terminal.ts";
import { drawScreen } from "./svg.ts";

const COLUMNS = 104;
const lines = (count: number) => "line\n".repeat(count);

/** A small shop in which three agents are at work. */
async function setScene(box: Sandbox) {
  const cwd = join(box.home, "shop");
  box.git(["init", "-q", cwd]);
  box.commit(cwd, { "src/login.js": lines(30), "src/search.js": lines(5) }, "Add the shop");
  const start = (...args: string[]) => box.json(["agent", "start", ...args], { cwd });
  const [login] = await start("fix", "login", "error", "-p", "hello");
  const [first, second] = await start("search", "-n", "2", "-p", "work");
  box.commit(login.path, { "src/login.js": lines(28) + "check(name)\n".repeat(6) }, "Allow a dot in names");
  box.commit(first.path, { "src/search.js": "index()\n".repeat(42) }, "Index the products");
  write(join(first.path, "src/box.js"), lines(18));
  write(join(second.path, "src/search.js"), "scan()\n".repeat(27));
  await box.wt(["agent", "wait", "login"], { cwd });
  return cwd;
}

async function save(terminal: Terminal, name: string) {
  write(join(PROJECT, "docs/images", name), drawScreen(await terminal.screen({ colors: true }), COLUMNS));
}

const box = new Sandbox();
try {
  await using _agents = new StandIn(box);
  const options = { cwd: await setScene(box), columns: COLUMNS, rows: 40 };
  await using watching = await Terminal.start(box, ["wt", "list", "--watch"], { ...options, rows: 7 });
  await watching.waitFor(/💬[^]*\+27|\+27[^]*💬/);
  await save(watching, "watch.svg");

  write(join(box.home, ".bashrc"), `PS1='\\[\\e[34m\\]\\w\\[\\e[m\\]$ '\neval "$(wt config shell init bash)"\n`);
  await using shell = await Terminal.start(box, ["bash", "--rcfile", join(box.home, ".bashrc")], options);
  const commands = ["wt list", "wt conflicts", "wt switch login", "wt merge"];
  for (const [index, line] of ["", ...commands].entries()) {
    if (line) await shell.enter(line);
    await shell.waitFor((screen) => screen.endsWith("$") && screen.match(/^~\S*\$/gm)?.length === index + 1);
  }
  await save(shell, "terminal.svg");
} finally {
  await box.dispose();
}
