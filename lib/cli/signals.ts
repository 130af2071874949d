import { sleep } from "../system/async.ts";
import { Interrupted, STOP_SIGNALS, type StopSignal } from "../system/errors.ts";
import { isWindows } from "../system/path.ts";
import { sendSignal } from "../system/process.ts";

/** Passes a signal on to what wt started, unless the terminal has already sent it to them all. */
async function forward(signal: Deno.Signal): Promise<void> {
  const { descendants, listProcesses } = await import("../system/process_table.ts");
  const processes = await listProcesses();
  const self = processes.find(({ pid }) => pid === Deno.pid);
  if (signal === "SIGINT" && self?.terminalGroup === self?.group) return;
  // Those in another group were detached on purpose.
  for (const { pid, group } of descendants(processes, Deno.pid)) if (group === self?.group) sendSignal(pid, signal);
}

/** The first signal asks everything to stop and put things back; a second one ends it all at once. */
export class Signals {
  private readonly controller = new AbortController();
  private readonly listeners = new Map<StopSignal, () => void>();
  private handedOver = false;
  private gotCtrlC = false;
  readonly stop: AbortSignal = this.controller.signal;

  listen(): void {
    const signals: readonly StopSignal[] = isWindows ? ["SIGINT"] : STOP_SIGNALS;
    for (const signal of signals.filter((signal) => !this.listeners.has(signal))) {
      const listener = (): Promise<void> => this.receive(signal);
      this.listeners.set(signal, listener);
      Deno.addSignalListener(signal, listener);
    }
  }

  /** A calling script stops at Ctrl-C only if wt dies of the signal. Returns if there was none, or it is ignored. */
  async dieOfCtrlC(): Promise<void> {
    const listener = this.listeners.get("SIGINT");
    if (!this.gotCtrlC || !listener || isWindows) return;
    Deno.removeSignalListener("SIGINT", listener);
    sendSignal(Deno.pid, "SIGINT");
    await sleep(500);
  }

  /** While an interactive program runs, what a signal means is for that program to decide. */
  async handOver<T>(work: () => Promise<T>): Promise<T> {
    this.handedOver = true;
    try {
      return await work();
    } finally {
      this.handedOver = false;
    }
  }

  private async receive(signal: StopSignal): Promise<void> {
    this.gotCtrlC ||= signal === "SIGINT";
    if (this.handedOver) return await forward(signal);
    if (this.stop.aborted) {
      await forward("SIGKILL");
      await this.dieOfCtrlC();
      Deno.exit(new Interrupted(signal).exitCode);
    }
    this.controller.abort(new Interrupted(signal));
    await forward(signal);
  }
}
