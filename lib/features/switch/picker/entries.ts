import type { Session } from "../../../config/session.ts";
import type { PullRequest } from "../../../forge/requests.ts";
import type { Row } from "../../../status/row.ts";
import { listedNameOf } from "../../../status/symbols.ts";
import { basename } from "../../../system/path.ts";
import { singleLine } from "../../../system/text.ts";

/** One line of the picker: a row of `wt list`, or an open pull request. */
export interface Entry {
  /** Unique, and what `wt switch` takes. For a worktree its path, since labels can repeat. */
  name: string;
  label: string;
  /** What the filter searches. It starts with the label. */
  text: string;
  /** The repository of its row. */
  session?: Session;
  row?: Row;
  request?: PullRequest;
}

export function rowEntry(row: Row, session: Session): Entry {
  const name = row.worktree?.path ?? row.branch ?? "";
  const label = row.branch === undefined ? `${listedNameOf(row)} ${singleLine(basename(name))}` : listedNameOf(row);
  return { name, label, text: label, session, row };
}

/** The open request that an entry is, or that its branch has. */
export async function requestFor(
  { row, request }: Entry,
  requests: () => Promise<PullRequest[]>,
): Promise<PullRequest | undefined> {
  const branch = row?.remote ? row.branch?.slice(row.remote.length + 1) : row?.branch;
  const isFor = (open: PullRequest): boolean =>
    open.fork
      ? open.headSha === row?.head || `${open.headOwner ?? open.author}/${open.branch}` === branch
      : open.branch === branch;
  return request ?? (await requests()).find(isFor);
}

export function requestEntry(request: PullRequest): Entry {
  const kind = request.label.startsWith("!") ? "mr" : "pr";
  const label = singleLine(`${request.label} ${request.title}`);
  const text = singleLine(`${label} ${request.branch} ${request.author}`);
  return { name: `${kind}:${request.number}`, label, text, request };
}
