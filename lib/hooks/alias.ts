import type { Session } from "../config/session.ts";
import { variablesFor } from "../config/template/variables.ts";
import { findDefaultBranch } from "../git/default_branch.ts";
import { WtError } from "../system/errors.ts";
import type { Env } from "../system/process.ts";
import { command } from "../system/text.ts";
import { bindWords, type Words } from "./by_hand.ts";
import { checkSyntax } from "./check.ts";
import { askApproval } from "./gate.ts";
import type { Invocation } from "./runner.ts";
import { aliasTexts, type AuthoredScript, mentions } from "./scripts.ts";

const DEEPEST_NESTING = 8;

export interface AliasCall {
  name: string;
  scripts: AuthoredScript[];
  words: Words;
}

export async function aliasInvocation({ repo, config, current }: Session, call: AliasCall): Promise<Invocation> {
  // To Worktrunk, a bare repository's own folder is on the default branch.
  const isOnBranch = !current && repo.isBare && config.follows("hook-variables");
  const subject = isOnBranch ? { branch: await findDefaultBranch(repo), path: repo.path } : current ?? {};
  return {
    phase: call.name,
    variables: {
      ...await variablesFor(repo, subject, mentions(call.scripts, "short_commit")),
      ...bindWords(call.scripts, call.words),
    },
    cwd: current?.path ?? repo.cwd,
    isAlias: true,
    stdin: config.follows("hook-stdin") ? "own" : undefined,
  };
}

/** Throws unless the alias may run. Returns the environment that counts it among the aliases under way. */
export async function admitAlias(session: Session, { name, scripts }: AliasCall): Promise<Env> {
  session.config.assertValid();
  const depth = Number(session.repo.env.WT_ALIAS_DEPTH) || 0;
  if (depth >= DEEPEST_NESTING) {
    throw new WtError(
      `The alias ${name} seems to call itself: aliases are nested ${depth} deep`,
      `Check it with ${command`wt config alias show ${name}`}.`,
    );
  }
  const allowed = await askApproval(session, aliasTexts(session.config, name, scripts));
  if (allowed === undefined) {
    throw new WtError(
      `The project's alias ${name} needs approval, and there is no terminal to ask on`,
      `Read it above. ${command`wt --yes ${name}`} allows it for one run; \`wt config approvals add\` remembers.`,
    );
  }
  if (!allowed) throw new WtError(`The alias ${name} was declined, so nothing ran`, "Run it again to be asked again.");
  await checkSyntax(session.repo, name, scripts);
  return { ...session.shell, WT_ALIAS_DEPTH: String(depth + 1) };
}
