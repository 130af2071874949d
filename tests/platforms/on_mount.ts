// Runs a command with its temporary files, and so every sandbox, in a folder that ignores case.
// deno-lint-ignore-file no-console
import { caselessFolder, NEEDS } from "./mount.ts";

const folder = await caselessFolder();
if (!folder) {
  console.error(`error: could not mount a folder that ignores case. That needs ${NEEDS}.`);
  Deno.exit(1);
}
const [program = "", ...args] = Deno.args;
const { code } = await new Deno.Command(program, { args, env: { TMPDIR: folder.path } }).spawn().status;
await folder.release();
Deno.exit(code);
