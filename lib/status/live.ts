// A list that stays current, for `wt list --watch` and the picker.
import { agentsByWorktree } from "../agents/agents.ts";
import { CONCURRENT_REPOSITORIES, withOtherRepositories } from "../config/everywhere.ts";
import { registeredRepositories } from "../config/register.ts";
import { cancellable, type Session, type SessionInputs } from "../config/session.ts";
import { allFinished, limiter, pause } from "../system/async.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { exists } from "../system/files.ts";
import type { Host } from "../system/host.ts";
import { join } from "../system/path.ts";
import { type Changed, ChangeWatch } from "./changes.ts";
import { collectRows } from "./collect.ts";
import type { Listing } from "./listings.ts";
import type { RowSelection } from "./rows.ts";

export interface LiveOptions {
  selectionFor(session: Session): RowSelection;
  /** Gets each warning once. */
  host: Host;
  signal: AbortSignal;
  /** Repositories join the list as they join the register that these lead to. */
  everywhere?: SessionInputs;
}

export const TICK_MS = 700;
/** Everything is read now and then, for what no watch tells of. That may take `share` of one core. */
const SWEEPS = { watched: { leastMs: 30_000, share: 0.01 }, unwatched: { leastMs: TICK_MS, share: 0.1 } };

function isGone({ session }: Listing): boolean {
  return !exists(join(session.repo.commonDir, "HEAD"));
}

class LiveList implements Disposable {
  listings: Listing[];
  private readonly watch = new ChangeWatch();
  private readonly host: Host;
  private registered: string | undefined;
  private nextSweep = 0;

  constructor(sessions: readonly Session[], private readonly options: LiveOptions) {
    this.listings = sessions.map((session) => ({ session, rows: [] }));
    const said = new Set<string>();
    const { host } = options;
    this.host = {
      showPath: (path): string => host.showPath(path),
      report: (report): void => {
        if (!said.has(report.message)) host.report(report);
        said.add(report.message);
      },
    };
  }

  /** Returns whether anything may be different. */
  async update(): Promise<boolean> {
    const [hasOthers, changed] = [await this.followRegister(), this.watch.take()];
    if (hasOthers || !changed || performance.now() >= this.nextSweep) {
      await this.sweep();
      return true;
    }
    await this.reread(this.listings.filter(({ session }) => changed.has(session.repo.commonDir)), changed);
    return (await Promise.all(this.listings.map(rereadAgents))).includes(true) || changed.size > 0;
  }

  [Symbol.dispose](): void {
    this.watch[Symbol.dispose]();
  }

  private async followRegister(): Promise<boolean> {
    const { everywhere } = this.options;
    const registered = everywhere &&
      registeredRepositories(everywhere.env).map(({ commonDir }) => commonDir).join("\0");
    if (!everywhere && this.listings.some(isGone)) throw new WtError("The repository is gone");
    if (!everywhere || registered === this.registered) return false;
    this.registered = registered;
    const open = this.listings.filter((listing) => !isGone(listing)).map(({ session }) => session);
    this.listings = (await withOtherRepositories(open, everywhere, this.host)).map((session) => ({
      session,
      rows: [],
    }));
    return true;
  }

  private async sweep(): Promise<void> {
    const began = performance.now();
    await this.reread(this.listings);
    const cores = Math.min(navigator.hardwareConcurrency, this.listings.flatMap(({ rows }) => rows).length);
    const { leastMs, share } = this.watch.isComplete ? SWEEPS.watched : SWEEPS.unwatched;
    this.nextSweep = performance.now() + Math.max(leastMs, (performance.now() - began) * cores / share);
  }

  private async reread(listings: Listing[], changed?: Changed): Promise<void> {
    const inTurn = limiter(CONCURRENT_REPOSITORIES);
    await allFinished(
      listings.map((listing) =>
        inTurn(() => this.rereadOne(listing, changed?.get(listing.session.repo.commonDir))).catch((error) => {
          const errors = [expectedFailure(error).message];
          listing.rows = listing.rows.map((row) => ({ ...row, errors }));
        })
      ),
    );
  }

  private async rereadOne(listing: Listing, changed: Set<string> | undefined): Promise<void> {
    const { repo } = listing.session;
    this.watch.followGit(repo);
    await allFinished([repo.refresh(), repo.refreshConfig()]);
    const session = cancellable({ ...listing.session, host: this.host }, this.options.signal);
    await this.watch.followWorktrees(session.repo);
    const untouched = listing.rows.filter(({ worktree, errors }) =>
      worktree && changed?.has(worktree.path) === false && errors.length === 0
    );
    listing.rows = await collectRows(session, { ...this.options.selectionFor(session), untouched });
  }
}

/** An agent that is killed changes no file, so agents are asked about each time. */
async function rereadAgents(listing: Listing): Promise<boolean> {
  const [agents, before] = [await agentsByWorktree(listing.session.repo), listing.rows];
  listing.rows = before.map((row) => ({ ...row, agents: agents.get(row.worktree?.path ?? "") ?? [] }));
  return listing.rows.some((row, index) => JSON.stringify(row.agents) !== JSON.stringify(before[index]?.agents));
}

/** Gives the list at once, and then whenever it may have changed, until the signal. It refreshes the sessions' repositories. */
export async function* liveListings(sessions: readonly Session[], options: LiveOptions): AsyncGenerator<Listing[]> {
  using list = new LiveList(sessions, options);
  for (const { signal } = options; !signal.aborted; await pause(TICK_MS, signal)) {
    const isNew = await list.update().catch((error) => {
      if (!signal.aborted) throw error;
    });
    if (isNew && !signal.aborted) yield list.listings;
  }
}
