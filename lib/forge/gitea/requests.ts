import { WtError } from "../../system/errors.ts";
import { isRecord } from "../../system/text.ts";
import { garbledAnswer } from "../call.ts";
import { fieldOf, type PullRequest, textOf } from "../ci_states.ts";
import type { Connection, KnownForge } from "../client.ts";
import { get, type Item, NotFound, repoPath } from "./api.ts";

export function toRequest(forge: KnownForge, item: Item): PullRequest {
  const { number, head, base } = item;
  if (typeof number !== "number" || !isRecord(head)) throw garbledAnswer(forge);
  // Once the branch is deleted, only the label has its name. A request pushed to `refs/for/` never had one.
  const branch = textOf(head.ref).startsWith("refs/pull/") ? textOf(head.label) : textOf(head.ref);
  return {
    number,
    label: `#${number}`,
    title: textOf(item.title),
    body: textOf(item.body),
    url: textOf(item.html_url),
    author: textOf(fieldOf(item.user, "login")),
    branch: branch || "head",
    headSha: textOf(head.sha),
    fork: !branch || head.repo_id !== fieldOf(base, "repo_id"),
    headOwner: branch && textOf(fieldOf(fieldOf(head.repo, "owner"), "login")) || undefined,
    draft: item.draft === true,
    review: item.draft ? "draft" : undefined,
    // Gitea says false for a conflict, but also for a draft and until it has checked.
    mergeable: item.mergeable === true || undefined,
  };
}

export async function getRequest(connection: Connection, number: number): Promise<Item> {
  const { forge } = connection;
  const item = await get(connection, `${repoPath(forge)}/pulls/${number}`).catch(async (error) => {
    if (!(error instanceof NotFound)) throw error;
    // This fails too if it is the repository that is missing.
    await get(connection, repoPath(forge));
    throw new WtError(`${forge.url} has no pull request #${number}`, "Check the number. It may be an issue's.");
  });
  if (!isRecord(item)) throw garbledAnswer(forge);
  return item;
}
