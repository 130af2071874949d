import { join } from "node:path";
import { type Sandbox, test } from "./sandbox.ts";

const FOLDER = Deno.env.get("WT_TEST_NEW_GIT");

/** A test in which `git` is 2.45 or later, for wt and for the test itself. */
export function testWithNewGit(name: string, body: (box: Sandbox) => unknown) {
  test(name, (box) => {
    box.env.PATH = `${box.bin}:${FOLDER}:${Deno.env.get("PATH")}`;
    return body(box);
  }, { needs: [FOLDER ? join(FOLDER, "git") : "git 2.45 in WT_TEST_NEW_GIT"] });
}
