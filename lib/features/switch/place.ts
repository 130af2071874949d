// Where a switch leads, and what its hooks are told about that.
import { expandHome } from "../../config/paths.ts";
import type { Session } from "../../config/session.ts";
import { DEFAULT_WORKTREE_PATH } from "../../config/settings.ts";
import { worktreePathFor } from "../../config/worktree_path.ts";
import { nameOf } from "../../git/worktrees.ts";
import type { Hooks, Occasion } from "../../hooks/hooks.ts";
import { UsageError, WtError } from "../../system/errors.ts";
import { realPath } from "../../system/files.ts";
import { resolve } from "../../system/path.ts";
import type { Destination, Route } from "../../worktrees/destination.ts";
import { placeAt } from "../../worktrees/navigation.ts";

/** `written` is the path that the user asked for, if any. */
export async function pathFor(
  session: Session,
  destination: Destination,
  hooks: Hooks,
  written?: string,
): Promise<string> {
  const { repo, config, host } = session;
  if (written === "") throw new UsageError("The path is empty", "Give one, or leave out --path.");
  const wanted = written && realPath(resolve(repo.cwd, expandHome(written, repo.env)));
  if ("existing" in destination) {
    const { existing } = destination;
    if (!wanted || wanted === existing.path) return existing.path;
    throw new WtError(
      `${nameOf(existing)} already has a worktree, at ${host.showPath(existing.path)}`,
      "Leave out --path to go there, or move it with `git worktree move`.",
    );
  }
  if (wanted) return wanted;
  const template = hooks.projectValue("worktree-path") ?? config.get("worktree-path");
  if (template === DEFAULT_WORKTREE_PATH && repo.name.startsWith(".") && repo.isBare) {
    host.report({
      kind: "warning",
      message: `Worktrees are named after the repository's folder ${repo.name}, so they are hidden`,
      hint: 'For plain names, set worktree-path = "{{ repo_path }}/../{{ branch | sanitize }}".',
    });
  }
  return await worktreePathFor(repo, template, destination.create.branch);
}

async function originOf(session: Session): ReturnType<typeof placeAt> {
  const { repo, current } = session;
  return current ?? (repo.isBare ? await placeAt(session, repo.cwd) : undefined);
}

/** `base` is what a new branch starts from, and otherwise where the user comes from. */
export async function occasionOf(
  session: Session,
  route: Route,
  destination: Destination,
  path: string,
): Promise<Occasion> {
  const { repo, config } = session;
  const current = await originOf(session);
  const creation = "create" in destination ? destination.create : undefined;
  const subject = "existing" in destination
    ? destination.existing
    : { branch: creation?.branch, path, head: creation?.startAt };
  const origin = creation && config.follows("hook-variables") ? undefined : current;
  const variables = {
    base: creation?.base ?? origin?.branch,
    base_worktree_path: creation?.base === undefined ? origin?.path : repo.worktreeOf(creation.base)?.path,
    target: subject.branch,
    target_worktree_path: path,
    ...route.variables,
  };
  return { subject, variables };
}

/** A worktree that is yet to be made has no folder, so `pre-switch` gets that of the current one. */
export async function occasionBefore(session: Session, route: Route, destination: Destination): Promise<Occasion> {
  const { repo, config } = session;
  const current = await originOf(session);
  const here = current?.path ?? repo.path;
  if ("existing" in destination) return occasionOf(session, route, destination, destination.existing.path);
  const { subject, variables } = await occasionOf(session, route, destination, here);
  const before = { ...variables, target_worktree_path: undefined };
  return config.follows("hook-variables")
    ? {
      subject: { ...subject, head: undefined },
      variables: { ...before, base: current?.branch, base_worktree_path: current?.path },
    }
    : { subject, variables: before };
}
