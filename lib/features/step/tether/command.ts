import type { Context, Input } from "../../../cli/command.ts";
import { assertPresent } from "../../../worktrees/names.ts";
import type { STEP_TETHER } from "./spec.ts";
import { tether } from "./tether.ts";

export async function run({ trailing }: Input<typeof STEP_TETHER>, context: Context): Promise<number> {
  const [{ config, session }, { cwd, env }] = await Promise.all([context.configAnywhere(), context.inputs()]);
  for (const message of [...config.problems("warning"), ...config.problems("error")]) {
    context.report({ kind: "warning", message });
  }
  if (session?.current) assertPresent(session, session.current);
  const place = { cwd: session?.repo.cwd ?? cwd, env: session?.repo.env ?? env, root: session?.current?.path ?? cwd };
  return context.signals.handOver(() => tether(context, config, place, trailing));
}
