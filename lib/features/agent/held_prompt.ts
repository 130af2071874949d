// A prompt that cannot be an argument is pasted instead, once the program is ready for it.
import { describeAgent } from "../../agents/agents.ts";
import { paneOf, screenOf } from "../../agents/panes.ts";
import { showsQuestion } from "../../agents/programs.ts";
import { agentFile, readRecords } from "../../agents/records.ts";
import { ensureSubmitted, readsKeys, typeMessage } from "../../agents/typing.ts";
import { sleep } from "../../system/async.ts";
import { ownEnvironment } from "../../system/environment.ts";
import { WtError } from "../../system/errors.ts";
import { readText } from "../../system/files.ts";

const PAUSE_MS = 500;
/** No event says that the input box is drawn, but a screen that is this many times the same does. */
const STEADY_LOOKS = 4;

export async function runPromptJob({ id }: { id: string }): Promise<void> {
  const env = ownEnvironment();
  for (let last: string | undefined, steady = 0;; await sleep(PAUSE_MS)) {
    const record = readRecords(env).find((each) => each.id === id);
    const pane = record && await paneOf(record, env);
    if (!pane || (await describeAgent(record, record, env)).state === "done") return;
    const screen = await screenOf(pane) ?? "";
    const isReady = screen.trim() !== "" && !showsQuestion(record.program, screen) && await readsKeys(pane, env);
    [steady, last] = [isReady && screen === last ? steady + 1 : 0, screen];
    if (steady < STEADY_LOOKS) continue;
    const prompt = readText(agentFile(env, id, "prompt")) ?? "";
    await typeMessage(pane, record.program, prompt, async () => {
      if (showsQuestion(record.program, await screenOf(pane) ?? "")) throw new WtError("A question has come up");
    });
    return await ensureSubmitted(record, pane, prompt, env);
  }
}
