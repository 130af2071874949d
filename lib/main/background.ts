import { type JobKind, takeJob } from "../system/background.ts";

const JOBS: Record<JobKind, () => Promise<(job: never) => unknown>> = {
  trash: async () => (await import("../safety/clean_up.ts")).runTrashJob,
  ci: async () => (await import("../forge/ci.ts")).runCiJob,
  hooks: async () => (await import("../hooks/background.ts")).runHookJob,
  prompt: async () => (await import("../features/agent/held_prompt.ts")).runPromptJob,
};

/** Does the work that another `wt` left to the background. */
export async function runJob([kind, file = ""]: readonly string[]): Promise<void> {
  const work = await JOBS[kind as JobKind]();
  await work(takeJob(file) as never);
}
