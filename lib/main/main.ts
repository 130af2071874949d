import { Context } from "../cli/context.ts";
import type { Entry } from "../cli/help.ts";
import { parse } from "../cli/parse.ts";
import { type Route, route, scan } from "../cli/scan.ts";
import { SHELL_NAMES } from "../shell/shells.ts";
import { BACKGROUND_COMMAND } from "../system/background.ts";
import { Interrupted } from "../system/errors.ts";
import { allowDirectStarts } from "../system/linux/spawn.ts";
import { VERSION } from "../system/version.ts";
import { ROOT } from "./commands.ts";

async function customSections({ command, path }: Route, context: Context): Promise<[string, Entry[]][]> {
  return command.runsAliases ? (await import("./custom_commands.ts")).customSections(command, path, context) : [];
}

async function dispatch(argv: readonly string[], context: Context): Promise<number | void> {
  if (argv[0] === BACKGROUND_COMMAND) return (await import("./background.ts")).runJob(argv.slice(1));
  if (argv[0] === "__probe") return (await import("./probe_answer.ts")).answerProbe(argv[1] ?? ".", context);
  const { WT_COMPLETE: completing = "" } = context.env;
  if (SHELL_NAMES.includes(completing) && (argv[0] ?? "--") === "--") {
    return (await import("../features/config/shell/complete.ts")).answerCompletion(completing, argv, context);
  }
  const found = route(ROOT, argv);
  const { command, path, custom } = found;
  if (custom && !custom.globals.some(([name]) => name === "version")) {
    context.globals = custom.globals;
    const code = await (await import("./custom_commands.ts")).runCustom(custom, context);
    if (code !== undefined) return code;
  }
  context.globals = found.globals;
  if (!command.run && found.words[0] !== undefined) {
    const names = (await customSections(found, context)).flatMap(([, entries]) => entries.map(([name]) => name));
    throw (await import("../cli/misuse.ts")).unknownCommand(found.words[0], command, path, names);
  }
  const scanned = scan(found);
  context.globals = scanned.globals;
  if (context.given("version").length > 0) {
    // Deno saves the compiled code only once its event loop has turned.
    await Deno.stat(Deno.execPath());
    return context.print(`wt ${VERSION}`);
  }
  const askedForHelp = context.given("help").length > 0;
  if (askedForHelp || !command.run) {
    const isAnswer = askedForHelp || (await context.configAnywhere()).config.follows("exit-codes");
    const stream = isAnswer ? context.stdout : context.stderr;
    const more = await customSections(found, context);
    stream.styledLine((await import("../cli/help.ts")).helpFor(command, path, stream, more));
    return isAnswer ? 0 : 2;
  }
  if (command.readsAhead) await context.readAhead(command.needsRefs?.(scanned) ?? false);
  const input = await parse(command, path, scanned, context);
  context.answersInJson = scanned.flags.findLast(([name]) => name === "format")?.[1] === "json";
  context.signals.listen();
  const code = await command.run(input, context);
  context.signal.throwIfAborted();
  return code;
}

/** Runs a command line and returns its exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  allowDirectStarts();
  const context = new Context(argv, ROOT);
  const code = await dispatch(argv, context).then(
    (code) => code ?? 0,
    // A child that a signal ended may have failed in any way at all.
    (error) => context.fail(context.signal.aborted ? context.signal.reason : error),
  );
  context.messages.clearProgress();
  // Outside a repository there is nowhere to write it, and the command's own error has said so.
  if (context.verbosity > 1) {
    await (await import("./diagnostic.ts")).writeDiagnostic(context, code).catch(() => {});
  }
  // The shell function, which alone passes this file, has still to change directory; it then stops its caller itself.
  const throughFunction = Boolean(context.ownEnv.WORKTRUNK_DIRECTIVE_EXEC_FILE);
  const { NU_VERSION, PWD } = context.ownEnv;
  if (NU_VERSION && PWD && context.destination && context.shellFollows && !throughFunction) {
    (await import("../features/config/shell/foothold.ts")).lendFoothold(PWD, context.env);
  }
  if (code === new Interrupted("SIGINT").exitCode && !throughFunction) await context.signals.dieOfCtrlC();
  return code;
}
