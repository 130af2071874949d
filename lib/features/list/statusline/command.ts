import type { Context, Input } from "../../../cli/command.ts";
import type { Session, SessionInputs } from "../../../config/session.ts";
import { fieldOf, textOf } from "../../../forge/ci_states.ts";
import { findDefaultBranch } from "../../../git/default_branch.ts";
import { withoutRepositoryVariables } from "../../../git/git.ts";
import { Repo } from "../../../git/repository.ts";
import type { Row } from "../../../status/row.ts";
import { expectedFailure } from "../../../system/errors.ts";
import { resolve } from "../../../system/path.ts";
import { parseJson, singleLine } from "../../../system/text.ts";
import { paintSpans, type Span } from "../../../terminal/style.ts";
import type { STATUSLINE } from "./spec.ts";

async function openOffline(inputs: SessionInputs, context: Context): Promise<Repo> {
  const repo = await Repo.open(inputs.cwd, inputs.env, context, true);
  // The answer is kept, so nothing that follows asks the remote.
  await findDefaultBranch(repo, { offline: true });
  return repo;
}

/** The current worktree's row, if there is one. Git reads the repository while the rest of the code loads. */
async function collect(inputs: SessionInputs, context: Context, withCommit: boolean): Promise<[Session, Row[]]> {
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

async function cellsAt(inputs: SessionInputs, context: Context): Promise<Span[][]> {
  const [[, rows], { statuslineCells }] = await Promise.all([
    collect(inputs, context, false),
    import("../../../status/cells.ts"),
  ]);
  return rows.flatMap(statuslineCells);
}

function printCells(context: Context, cells: Span[][], color: boolean): void {
  const line = cells.map((cell) => paintSpans(cell, color).trim()).filter((cell) => cell !== "").join("  ");
  if (line !== "") context.printStyled(line);
}

function readStdin(): string {
  if (Deno.stdin.isTerminal()) return "";
  const [decoder, buffer] = [new TextDecoder(), new Uint8Array(16384)];
  let text = "";
  for (let length = Deno.stdin.readSync(buffer); length; length = Deno.stdin.readSync(buffer)) {
    text += decoder.decode(buffer.subarray(0, length), { stream: true });
  }
  return text;
}

/** Claude Code shows nothing after a failure, so whatever is known is printed. It reads colour through its pipe. */
async function printForClaudeCode(own: SessionInputs, context: Context): Promise<void> {
  const given = parseJson(readStdin());
  const named = textOf(fieldOf(fieldOf(given, "workspace"), "current_dir") ?? fieldOf(given, "cwd"));
  const inputs = named
    ? { ...own, cwd: resolve(own.cwd, named), env: withoutRepositoryVariables(own.env), deletedCwd: undefined }
    : own;
  const cells = await cellsAt(inputs, context).catch((error) => {
    context.report({ kind: "trace", message: expectedFailure(error).message });
    return [];
  });
  const used = fieldOf(fieldOf(given, "context_window"), "used_percentage");
  printCells(context, [
    [{ text: singleLine(context.showPath(inputs.cwd)), style: "cyan" }],
    ...cells,
    [{ text: singleLine(textOf(fieldOf(fieldOf(given, "model"), "display_name"))) }],
    typeof used === "number" ? [{ text: `${Math.round(used)}%`, style: used >= 80 ? "yellow" : "dim" }] : [],
  ], !context.env.NO_COLOR);
}

export async function run({ flags }: Input<typeof STATUSLINE>, context: Context): Promise<void> {
  const inputs = await context.inputs();
  if (flags.format === "claude-code") return printForClaudeCode(inputs, context);
  if (flags.format !== "json") return printCells(context, await cellsAt(inputs, context), context.stdout.color);
  const [[session, rows], { listAsJson }] = await Promise.all([
    collect(inputs, context, true),
    import("../json.ts"),
  ]);
  context.printJson(await listAsJson(session, rows, { ci: true, summary: false }));
}
