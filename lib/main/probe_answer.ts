import type { Context } from "../cli/context.ts";
import { join } from "../system/path.ts";
import { VERSION } from "../system/version.ts";

/** What the doctor calls from inside a shell: says how the call arrived, and sends the shell to a folder. */
export function answerProbe(folder: string, context: Context): void {
  const { WORKTRUNK_WRAPPER_VERSION: wrapperVersion, WORKTRUNK_SHELL: shell } = context.ownEnv;
  Deno.writeTextFileSync(join(folder, "answer.json"), JSON.stringify({ version: VERSION, wrapperVersion, shell }));
  context.changeDirectory(folder);
}
