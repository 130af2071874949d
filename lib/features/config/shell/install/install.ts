import { usersShell } from "../../../../shell/installed.ts";
import type { ShellReport } from "../../../../shell/probe/probe.ts";
import type { Shell } from "../../../../shell/shells.ts";
import { allFinished } from "../../../../system/async.ts";
import { WtError } from "../../../../system/errors.ts";
import type { Host } from "../../../../system/host.ts";
import { carryOut, type Consent } from "./carry_out.ts";
import type { Request, Target } from "./plan.ts";
import { planInstall, planProfile, targetsInUse, tryShell } from "./plan_install.ts";

/** Starts the shell anew. Only now can it turn out that bash's profile needs a line of its own. */
async function prove(
  { shell }: Target,
  request: Request,
  consent: Consent,
  host: Host,
): Promise<ShellReport | undefined> {
  const report = await tryShell(shell, request, host);
  const steps = report?.interactive === "working" && !request.likeWorktrunk ? planProfile(report, request, host) : [];
  if (steps.length === 0) return report;
  await carryOut({ steps, notes: [] }, consent, host);
  return tryShell(shell, request, host);
}

/** Sets up the shells, and ends by proving it. It fails if the shell named, or else the user's own, lacks the function. */
export async function installIntegration(
  request: Request,
  scriptFor: (shell: Shell) => string,
  consent: Consent,
  host: Host,
): Promise<void> {
  host.report({ kind: "progress", message: "Asking the shells how they are set up" });
  const targets = await targetsInUse(request, host);
  await carryOut(await planInstall(targets, request, scriptFor, host), consent, host);
  if (consent.dryRun) return;

  host.report({ kind: "progress", message: "Starting each shell as a new terminal would" });
  const reports = await allFinished(targets.map((target) => prove(target, request, consent, host)));
  const vital = request.likeWorktrunk ? undefined : request.shell ?? await usersShell(request.env);
  let failure: WtError | undefined;
  for (const { shell, status, detail, completions } of reports.filter((report) => report !== undefined)) {
    const message = `${shell}: a new terminal does not get the function (${status})`;
    if (status === "working") {
      const hint = completions ? undefined : detail;
      host.report({ kind: "success", message: `${shell}: a new terminal has the function`, hint });
    } else if (shell === vital) failure = new WtError(message, detail);
    else host.report({ kind: "warning", message, hint: detail });
  }
  if (failure) throw failure;
}
