import { APP, HOST } from "../../support/gitlab_service.ts";
import type { Sandbox } from "../../support/sandbox.ts";

/** Makes the repository look like a clone of a project on GitLab. Nothing can be fetched from it. */
export function cloneOf(box: Sandbox, url = `https://${HOST}/${APP}.git`) {
  box.origin();
  box.git(["remote", "set-head", "origin", "main"]);
  box.git(["remote", "set-url", "origin", url]);
}

/** Adds a branch with one commit, as if it had been pushed to origin, and returns the commit. */
export function pushed(box: Sandbox, branch: string) {
  const sha = box.git(["commit-tree", "-p", "main", "-m", branch, "main^{tree}"]);
  for (const ref of ["heads", "remotes/origin"]) box.git(["update-ref", `refs/${ref}/${branch}`, sha]);
  return sha;
}
