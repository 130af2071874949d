import { cancellable, type Session } from "../../../config/session.ts";

/** Background work of which only the latest matters. */
export class LatestTask {
  private controller: AbortController | undefined;
  private running: Promise<unknown> = Promise.resolve();

  constructor(private readonly onFailure: (error: unknown) => void) {}

  /** Work starts once its predecessor has ended, so a held-down key never piles up processes. */
  start(session: Session, work: (session: Session, signal: AbortSignal) => Promise<void>): void {
    this.controller?.abort();
    const { signal } = this.controller = new AbortController();
    this.running = this.running
      .then(() => signal.aborted ? undefined : work(cancellable(session, signal), signal))
      .catch((error) => signal.aborted || this.onFailure(error));
  }

  /** Returns once the work has cleaned up after itself. */
  async cancel(): Promise<void> {
    this.controller?.abort();
    await this.running;
  }
}
