import type { Session } from "../../../config/session.ts";
import type { PullRequest } from "../../../forge/requests.ts";
import { collectRows } from "../../../status/collect.ts";
import type { Row } from "../../../status/row.ts";
import type { RowSelection } from "../../../status/rows.ts";
import { asFailure, messageOf } from "../../../system/errors.ts";
import { visible } from "../../../system/text.ts";
import type { Stream } from "../../../terminal/stream.ts";
import { paint } from "../../../terminal/style.ts";
import type { Column } from "../../../terminal/table.ts";
import { wrap } from "./colored.ts";
import { draw } from "./draw.ts";
import { type Entry, requestEntry, requestFor, rowEntry } from "./entries.ts";
import { type Layout, layoutOf } from "./layout.ts";
import { Screen } from "./screen.ts";
import { type Action, type Errand, handleKey, type PickerState } from "./state.ts";
import { LatestTask } from "./tasks.ts";

export interface PickerOptions extends RowSelection {
  prs?: boolean;
  columns: Column<Row>[];
  stream: Stream;
  stop: AbortSignal;
}

const FRAME_INTERVAL_MS = 40;

/** Joins the state to the terminal, and keeps the rows and the preview coming while keys are read. */
export class Picker implements AsyncDisposable {
  private readonly screen: Screen;
  private readonly rowsTask = new LatestTask((error) => this.showFailure(error));
  private readonly requestsTask = new LatestTask((error) => this.showFailure(error));
  private readonly previewTask = new LatestTask((error) => this.showPreviewFailure(error));
  private rows: Entry[] = [];
  private requestRows: Entry[] = [];
  private requests: Promise<PullRequest[]> | undefined;
  private previewed: string | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private loaded = false;

  constructor(private session: Session, private readonly state: PickerState, private readonly options: PickerOptions) {
    this.screen = new Screen(options.stream, options.stop, () => this.render());
  }

  /** Returns once the rows are on the screen. Their cells fill in later. */
  load(session: Session): Promise<void> {
    this.session = session;
    this.requests = this.previewed = undefined;
    return new Promise((resolve, reject) =>
      this.rowsTask.start(session, async (session, signal) => {
        let listed = false;
        const onUpdate = (rows: Row[]): void => {
          if (signal.aborted) return;
          if (listed) return this.renderSoon();
          listed = this.loaded = true;
          this.rows = rows.map(rowEntry);
          this.showEntries();
          if (this.options.prs) this.listRequests();
          resolve();
        };
        const { branches, remotes } = this.options;
        await collectRows(session, { branches, remotes, onUpdate }).catch((error) => {
          reject(error);
          throw error;
        });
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
    const url = (await requestFor(errand.entry, () => this.openRequests()))?.url;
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

  private showEntries(): void {
    this.state.setEntries([...this.rows, ...this.requestRows]);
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
  private openRequests(): Promise<PullRequest[]> {
    return this.requests ??= new Promise((resolve, reject) =>
      this.requestsTask.start(this.session, async (_, signal) => {
        const { listOpenRequests } = await import("../../../forge/requests.ts");
        await listOpenRequests(this.session, signal).then(resolve, (error) => signal.aborted || reject(error));
      })
    );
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
    if (wanted === this.previewed) return;
    this.previewed = wanted;
    state.scroll = 0;
    state.preview = entry ? [paint("…", "dim", color)] : [];
    this.previewTask.start(this.session, async (session, signal) => {
      if (!entry || !kind || !width) return;
      const { previewLines } = await import("./preview_lines.ts");
      const requests = (): Promise<PullRequest[]> =>
        new Promise((resolve, reject) => {
          signal.throwIfAborted();
          signal.addEventListener("abort", reject);
          this.openRequests().then(resolve, reject);
        });
      const lines = await previewLines(session, { entry, kind, width, requests }, color, signal);
      if (signal.aborted) return;
      state.preview = lines;
      this.render();
    });
  }
}
