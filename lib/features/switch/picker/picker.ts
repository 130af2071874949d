import { cancellable, type Session, type SessionInputs } from "../../../config/session.ts";
import type { PullRequest } from "../../../forge/requests.ts";
import { collectListings, type Listing, rowsOf } from "../../../status/listings.ts";
import type { Row } from "../../../status/row.ts";
import type { RowSelection } from "../../../status/rows.ts";
import { pause } from "../../../system/async.ts";
import { asFailure, messageOf } from "../../../system/errors.ts";
import { visible } from "../../../system/text.ts";
import { Screen } from "../../../terminal/screen.ts";
import type { Stream } from "../../../terminal/stream.ts";
import { paint } from "../../../terminal/style.ts";
import type { Column } from "../../../terminal/table.ts";
import { wrap } from "./colored.ts";
import { draw } from "./draw.ts";
import { type Entry, requestEntry, requestFor, rowEntry } from "./entries.ts";
import { type Layout, layoutOf } from "./layout.ts";
import { type Action, type Errand, handleKey, type PickerState } from "./state.ts";
import { LatestTask } from "./tasks.ts";

/** The repository that the user is in, or all of them. */
export type Sessions = [Session, ...Session[]];

export interface PickerOptions extends RowSelection {
  /** Under `--global`. */
  everywhere?: SessionInputs;
  prs?: boolean;
  columns: Column<Row>[];
  stream: Stream;
  stop: AbortSignal;
}

const FRAME_INTERVAL_MS = 40;
/** These ask a forge or an LLM, so they do not follow each edit. */
const COSTLY_PREVIEWS = ["summary", "request", "comments"];
const WATCH_AFTER_MS = 700;

/** Joins the state to the terminal, and keeps the rows and the preview coming while keys are read. */
export class Picker implements AsyncDisposable {
  private readonly screen: Screen;
  private readonly rowsTask = new LatestTask((error) => this.showFailure(error));
  private readonly requestsTask = new LatestTask((error) => this.showFailure(error));
  private readonly previewTask = new LatestTask((error) => this.showPreviewFailure(error));
  private rows: Entry[] = [];
  private requestRows: Entry[] = [];
  private requests: { of: string; answer: Promise<PullRequest[]> } | undefined;
  private previewed: string | undefined;
  /** What the preview was read from. */
  private previewedFacts: unknown[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;
  private loaded = false;

  constructor(private session: Session, private readonly state: PickerState, private readonly options: PickerOptions) {
    this.screen = new Screen(options.stream, options.stop, () => this.render());
  }

  /** Returns once the rows are on the screen. Their cells fill in later, and then stay current. */
  load(sessions: Sessions): Promise<void> {
    [this.session] = sessions;
    this.requests = this.previewed = undefined;
    const { branches, remotes, prs, everywhere } = this.options;
    const selectionFor = (): RowSelection => ({ branches, remotes });
    return new Promise((resolve, reject) =>
      this.rowsTask.start(this.session, async ({ host }, signal) => {
        let listed: number | undefined;
        const onUpdate = (listings: Listing[]): void => {
          if (signal.aborted) return;
          if (listed === rowsOf(listings).length) return this.renderSoon();
          if (listed === undefined && prs) this.listRequests();
          // Repositories answer in any order, which must not decide the selection.
          const staysOnTop = listed !== undefined && this.state.index === 0;
          [listed, this.loaded] = [rowsOf(listings).length, true];
          this.showRows(
            listings.map(({ session, rows }, index) => ({ session: sessions[index] ?? session, rows })),
            staysOnTop,
          );
          resolve();
        };
        await collectListings(sessions.map((session) => cancellable(session, signal)), selectionFor, onUpdate)
          .then(onUpdate, (error) => {
            reject(error);
            throw error;
          });
        // A quick choice does not pay for watching.
        await pause(WATCH_AFTER_MS, signal);
        if (signal.aborted) return;
        const { liveListings } = await import("../../../status/live.ts");
        const options = { selectionFor, everywhere, signal, host: { ...host, report: (): void => {} } };
        for await (const listings of liveListings(sessions, options)) this.showRows(listings);
      })
    );
  }

  /** Handles keys until one asks for something. What was typed along with that key is dropped. */
  async nextAction(): Promise<Action> {
    for (;;) {
      this.render();
      for (const key of await this.screen.keys()) {
        if ("text" in key) this.state.filter ??= (await import("./filter.ts")).fuzzyFilter;
        const action = handleKey(this.state, key, this.layout());
        if (action?.kind === "copy" || action?.kind === "open") {
          this.runErrand(action).catch((error) => this.showFailure(error));
        } else if (action) return action;
      }
    }
  }

  /** Ends all background work, until the next `load`. */
  async pause(): Promise<void> {
    this.render();
    this.loaded = false;
    await Promise.all([this.rowsTask, this.requestsTask, this.previewTask].map((task) => task.cancel()));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.loaded = false;
    this.screen[Symbol.dispose]();
    clearTimeout(this.timer);
    await this.pause();
  }

  private async runErrand(errand: Errand): Promise<void> {
    const { repo } = this.session;
    const say = (kind: "success" | "info" | "warning", message: string): void => {
      this.state.notice = { kind, message };
      this.render();
    };
    if (errand.kind === "copy") {
      await (await import("./clipboard.ts")).copyToClipboard(errand.text, this.options.stream, repo.path, repo.env);
      return say("success", `Copied ${errand.text}`);
    }
    const url = (await requestFor(errand.entry, () => this.openRequests(errand.entry.session)))?.url;
    if (!url || !/^https?:\/\//.test(url)) return say("info", "It has no open pull request");
    const { openBrowser } = await import("../../../system/browser.ts");
    say("success", `Opening ${url}`);
    openBrowser(url, repo.env, () => say("warning", `No browser opened ${url}`));
  }

  private layout(): Layout {
    return layoutOf(this.screen.size(), this.state.entries.length, this.state.previewShown);
  }

  private render(): void {
    if (!this.loaded) return;
    this.followSelection();
    this.screen.show(draw(this.state, this.options.columns, this.screen.size(), this.options.stream.color));
  }

  private renderSoon(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.render();
    }, FRAME_INTERVAL_MS);
  }

  private showRows(listings: Listing[], staysOnTop: boolean = false): void {
    this.rows = listings.flatMap(({ session, rows }) => rows.map((row) => rowEntry(row, session)));
    this.showEntries(staysOnTop);
  }

  private showEntries(staysOnTop: boolean = false): void {
    this.state.setEntries([...this.rows, ...this.requestRows]);
    if (staysOnTop) this.state.select(0);
    this.render();
  }

  private showFailure(error: unknown): void {
    this.state.notice = { kind: "warning", message: messageOf(error), hint: asFailure(error)?.hint };
    this.render();
  }

  private showPreviewFailure(error: unknown): void {
    const text = visible(`${messageOf(error)}\n${asFailure(error)?.hint ?? ""}`).replaceAll("\t", " ");
    this.state.preview = wrap(text, this.layout().preview?.columns ?? Infinity);
    this.render();
  }

  /** Asked for once, and apart from the preview that wants them, which the next key may cancel. */
  private openRequests(session: Session = this.session): Promise<PullRequest[]> {
    if (this.requests?.of === session.repo.commonDir) return this.requests.answer;
    const answer = new Promise<PullRequest[]>((resolve, reject) =>
      this.requestsTask.start(session, async (_, signal) => {
        const { listOpenRequests } = await import("../../../forge/requests.ts");
        await listOpenRequests(session, signal).then(resolve, (error) => signal.aborted || reject(error));
      })
    );
    this.requests = { of: session.repo.commonDir, answer };
    return answer;
  }

  private listRequests(): void {
    this.openRequests().then((requests) => {
      this.requestRows = requests.map(requestEntry);
      this.showEntries();
    }, (error) => this.showFailure(error));
  }

  private followSelection(): void {
    const { state, options: { stream: { color } } } = this;
    const [entry, kind, width] = [state.selected, state.tabs[state.tab], this.layout().preview?.columns];
    const wanted = JSON.stringify([entry?.name, kind, width]);
    const facts = [entry?.row?.head, entry?.row?.changes];
    // The first facts of a row are no news to its preview.
    const isOutdated = this.previewedFacts.some((fact, index) => fact !== undefined && fact !== facts[index]);
    this.previewedFacts = facts;
    if (wanted !== this.previewed) {
      state.scroll = 0;
      state.preview = entry ? [paint("…", "dim", color)] : [];
    } else if (!isOutdated || !kind || COSTLY_PREVIEWS.includes(kind)) return;
    this.previewed = wanted;
    this.previewTask.start(entry?.session ?? this.session, async (session, signal) => {
      if (!entry || !kind || !width) return;
      const { previewLines } = await import("./preview_lines.ts");
      const requests = (): Promise<PullRequest[]> =>
        new Promise((resolve, reject) => {
          signal.throwIfAborted();
          signal.addEventListener("abort", reject);
          this.openRequests(entry.session).then(resolve, reject);
        });
      const lines = await previewLines(session, { entry, kind, width, requests }, color, signal);
      if (signal.aborted) return;
      state.preview = lines;
      this.render();
    });
  }
}
