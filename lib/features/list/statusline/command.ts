import type { Context, Input } from "../../../cli/command.ts";
import type { Session, SessionInputs } from "../../../config/session.ts";
import { findDefaultBranch } from "../../../git/default_branch.ts";
import { NotARepository } from "../../../git/discover.ts";
import { withoutRepositoryVariables } from "../../../git/git.ts";
import { Repo } from "../../../git/repository.ts";
import type { Row } from "../../../status/row.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { resolve } from "../../../system/path.ts";
import { singleLine } from "../../../system/text.ts";
import { paintSpans, type Span } from "../../../terminal/style.ts";
import { readClaudeSession } from "./claude_code.ts";
import type { STATUSLINE } from "./spec.ts";
import type { LineParts } from "./worktrunk.ts";

type Found = [Session, Row[]];

async function openOffline(inputs: SessionInputs, context: Context): Promise<Repo> {
  const repo = await Repo.open(inputs.cwd, inputs.env, context, true);
  // The answer is kept, so nothing that follows asks the remote.
  await findDefaultBranch(repo, { offline: true });
  return repo;
}

/** The current worktree's row, if there is one. Git reads the repository while the rest of the code loads. */
async function collect(inputs: SessionInputs, context: Context, withCommit: boolean): Promise<Found> {
  const [repo, { openSession }, { statuslineRows }] = await Promise.all([
    openOffline(inputs, context),
    import("../../../config/session.ts"),
    import("./statusline.ts"),
  ]);
  const session = await openSession(inputs, context, repo);
  const rows = session.current ? await statuslineRows(session, session.current, withCommit) : [];
  for (const message of rows.flatMap(({ errors }) => errors)) context.report({ kind: "trace", message });
  return [session, rows];
}

function printCells(context: Context, cells: Span[][], color: boolean): void {
  const line = cells.map((cell) => paintSpans(cell, color).trim()).filter((cell) => cell !== "").join("  ");
  if (line !== "") context.printStyled(line);
}

async function printLikeWorktrunk(
  context: Context,
  found: Found | undefined,
  claude: LineParts["claude"],
): Promise<void> {
  const { worktrunkStatusline } = await import("./worktrunk.ts");
  const [session, [row] = []] = found ?? [];
  const subject = row ?? await session?.repo.git.ask(["symbolic-ref", "--quiet", "--short", "HEAD"]);
  const line = worktrunkStatusline({ subject, claude }, context.stdout.size().columns);
  if (line !== "") context.printStyled(line);
}

/** A prompt asks in every folder, so one outside a repository is no failure. */
async function printForPrompt(inputs: SessionInputs, context: Context): Promise<void> {
  const [found, { statuslineCells }] = await Promise.all([
    collect(inputs, context, false).catch((error) => {
      if (error instanceof NotARepository) return undefined;
      throw error;
    }),
    import("../../../status/cells.ts"),
  ]);
  if (found?.[0].config.follows("symbols")) return printLikeWorktrunk(context, found, undefined);
  printCells(context, found?.[1].flatMap(statuslineCells) ?? [], context.stdout.color);
}

/** Claude Code shows nothing after a failure, so whatever is known is printed. It reads colour through its pipe. */
async function printForClaudeCode(own: SessionInputs, context: Context): Promise<void> {
  const session = readClaudeSession(context.env);
  const { directory: named, model, used, pace } = session;
  const inputs = named
    ? { ...own, cwd: resolve(own.cwd, named), env: withoutRepositoryVariables(own.env), deletedCwd: undefined }
    : own;
  const shrug = (error: unknown): undefined =>
    void context.report({ kind: "trace", message: expectedFailure(error).message });
  const [found, { statuslineCells }, { Config }] = await Promise.all([
    collect(inputs, context, false).catch(shrug),
    import("../../../status/cells.ts"),
    import("../../../config/config.ts"),
  ]);
  const config = found?.[0].config ?? await Config.load(own).catch(shrug);
  const directory = context.showPath(inputs.cwd);
  if (config?.follows("symbols")) return printLikeWorktrunk(context, found, { session, directory });
  printCells(context, [
    [{ text: singleLine(directory), style: "cyan" }],
    ...found?.[1].flatMap(statuslineCells) ?? [],
    [{ text: model }],
    used === undefined ? [] : [{ text: `${Math.round(used)}%`, style: used >= 80 ? "yellow" : "dim" }],
    pace ? [{ text: pace.text, style: pace.severity === "low" ? "dim" : "yellow" }] : [],
  ], !context.env.NO_COLOR);
}

export async function run({ flags }: Input<typeof STATUSLINE>, context: Context): Promise<void> {
  const inputs = await context.inputs();
  if (flags.format === "claude-code" || flags.claudeCode) return printForClaudeCode(inputs, context);
  if (flags.format !== "json") return printForPrompt(inputs, context);
  const [[session, rows], { listAsJson }] = await Promise.all([
    collect(inputs, context, true),
    import("../json.ts"),
  ]);
  context.printJson(await listAsJson(session, rows, { ci: true, summary: false }));
}
