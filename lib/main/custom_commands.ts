// The commands that are not in the table: aliases from the config, and `wt-<name>` programs on PATH.
import { type Command, subcommand } from "../cli/command.ts";
import type { Context } from "../cli/context.ts";
import type { Entry } from "../cli/help.ts";
import type { CustomCall } from "../cli/scan.ts";
import { Config } from "../config/config.ts";
import type { Session } from "../config/session.ts";
import { aliasScripts, type AuthoredScript } from "../hooks/scripts.ts";
import { expectedFailure, WtError } from "../system/errors.ts";
import { isWindows } from "../system/path.ts";
import { type Env, run } from "../system/process.ts";
import { findProgram, searchPath } from "../system/programs.ts";
import { command, singleLine } from "../system/text.ts";

const LONGEST_SUMMARY = 70;
const DEEPEST_EXTENSION = 8;

type Surroundings = { config: Config } & ({ session: Session } | { failure: WtError });

async function lookAround(context: Context): Promise<Surroundings> {
  try {
    const session = await context.openSession();
    return { config: session.config, session };
  } catch (error) {
    return { failure: expectedFailure(error), config: await Config.load(await context.inputs()) };
  }
}

function findExtension(name: string, env: Env): string | undefined {
  return /[/\\]/.test(name) ? undefined : findProgram(`wt-${name}`, env);
}

function fileNames(folder: string): string[] {
  try {
    return [...Deno.readDirSync(folder)].map(({ name }) => name);
  } catch {
    return [];
  }
}

function extensionEntries(env: Env): Entry[] {
  const names = searchPath(env).flatMap(fileNames).filter((file) => file.startsWith("wt-"))
    .map((file) => (isWindows ? file.replace(/\.(exe|cmd)$/, "") : file).slice("wt-".length));
  return [...new Set(names)].sort().flatMap((name): Entry[] => {
    const program = findExtension(name, env);
    return program ? [[name, singleLine(program)]] : [];
  });
}

function summarise(scripts: AuthoredScript[]): string {
  const author = [...new Set(scripts.map(({ author }) => author))].join(" and ");
  const text = singleLine(
    scripts.flatMap(({ steps }) => steps.flat()).map(({ template }) => template.trim()).join("; "),
  );
  return `${text.length > LONGEST_SUMMARY ? `${text.slice(0, LONGEST_SUMMARY)}…` : text} (${author})`;
}

/** The aliases and extensions that can be reached under a command, by heading. */
export async function customSections(parent: Command, path: string[], context: Context): Promise<[string, Entry[]][]> {
  const aliases = aliasScripts((await lookAround(context)).config);
  const extensions = path.length > 0 ? [] : extensionEntries(context.env).filter(([name]) => !aliases.has(name));
  const reachable = ([name, meaning]: Entry): Entry[] => {
    const builtIn = subcommand(parent, name);
    if (!builtIn) return [[singleLine(name), meaning]];
    return builtIn.yieldsToCustom
      ? [[name, `${meaning}\nThe built-in command is \`wt -- ${[...path, name].join(" ")}\`.`]]
      : [];
  };
  return [
    ["Aliases", [...aliases].flatMap(([name, scripts]) => reachable([name, summarise(scripts)]))],
    ["Extensions", extensions.flatMap(reachable)],
  ];
}

/** A `wt-review` that only calls `wt review` would never end. */
function depthEnv({ name, hasBuiltIn }: CustomCall, env: Env): Env {
  if (!hasBuiltIn) return {};
  const depth = (Number(env.WT_EXTENSION_DEPTH) || 0) + 1;
  if (depth <= DEEPEST_EXTENSION) return { WT_EXTENSION_DEPTH: String(depth) };
  throw new WtError(`wt-${name} seems to call itself`, `For the built-in command, have it run \`wt -- ${name}\`.`);
}

async function runExtension(program: string, call: CustomCall, context: Context): Promise<number> {
  const { cwd, env } = await context.inputs();
  const args = context.given("help").length > 0 ? [...call.words, "--help"] : call.words;
  context.signals.listen();
  const options = {
    cwd,
    env: { ...env, ...context.shellVariables(), ...depthEnv(call, env) },
    inherit: "all",
  } as const;
  return (await context.signals.handOver(() => run(program, args, options))).code;
}

/** Runs the alias or extension of that name, and returns its exit code. `undefined` means that there is none. */
export async function runCustom(call: CustomCall, context: Context): Promise<number | undefined> {
  const around = await lookAround(context);
  const scripts = aliasScripts(around.config).get(call.name);
  if (scripts) {
    const { drawAlias, runAlias } = await import("../features/config/alias/command.ts");
    const first = call.words.find((word) => ["--", "--help", "-h"].includes(word)) ?? "--";
    if (context.given("help").length > 0 || first !== "--") {
      context.printStyled(drawAlias(call.name, scripts, context));
      context.report({ kind: "info", message: `To pass it --help, run ${command`wt ${call.name} -- --help`}` });
    } else if ("failure" in around) throw around.failure;
    else await runAlias(around.session, call, scripts, context);
    return 0;
  }
  const program = call.underStep ? undefined : findExtension(call.name, context.env);
  if (program === undefined && call.hasBuiltIn) return undefined;
  // The alias that was meant may be in a file that cannot be read.
  for (const message of around.config.problems("error")) context.report({ kind: "warning", message });
  return program === undefined ? undefined : runExtension(program, call, context);
}
