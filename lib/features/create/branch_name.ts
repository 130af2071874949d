import { isValidBranchName } from "../../git/refs.ts";
import { UsageError } from "../../system/errors.ts";

const PREFIXES = "feature feat fix bug bugfix hotfix release docs test refactor chore spike experiment review".split(
  " ",
);

function slug(text: string): string {
  return text.toLowerCase().replace(/['’]/g, "").replace(/\.{2,}|[^\p{L}\p{M}\p{N}._]+/gu, "-").replace(/-+/g, "-")
    .replace(/^[-.]+|[-.]+$/g, "").replace(/\.lock$/, "-lock");
}

/** `fix login error` gives `fix/login-error`, and `auth system` gives `feature/auth-system`. */
export function branchNameFor(given: readonly string[]): string {
  const [first = "", ...rest] = given.join(" ").trim().split(/\s+/);
  if (rest.length === 0 && first.includes("/") && isValidBranchName(first)) return first;
  const [, folder, start = first] = /^([^/]+)\/(.*)$/.exec(first) ?? [];
  const named = rest.length > 0 && PREFIXES.includes(slug(first));
  const prefix = named ? slug(first) : slug(folder ?? "") || "feature";
  const name = slug([named ? "" : start, ...rest].join(" "));
  if (name !== "") return `${prefix}/${name}`;
  throw new UsageError(
    "There is no letter or digit to make a name of",
    "Describe the work: `wt create fix login error`.",
  );
}
