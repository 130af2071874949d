import { type Environment, loadEngine, readEngineCode } from "../../deps/jinja.ts";
import { lazy } from "../../system/async.ts";
import { messageOf, WtError } from "../../system/errors.ts";
import { didYouMean, isRecord } from "../../system/text.ts";
import { OLDER_VARIABLES } from "../older_spellings.ts";
import { FILTERS } from "./filters.ts";
import { instrument } from "./instrument.ts";
import { toJson } from "./json.ts";
import { withMemoryLimit } from "./memory_limit.ts";
import { namesUsed } from "./source.ts";

export type Variables = Record<string, unknown>;

export interface TemplateInput {
  /** Where the template comes from, for error messages. */
  label: string;
  template: string;
  variables: Variables;
  worktreePathOf?(branch: string): string | undefined;
  /** Where a new worktree for a branch goes. */
  expectedPathOf?(branch: string): string;
  /** A list prints in brackets, as in a prompt, and not as words. */
  bracketsLists?: boolean;
}

/** Rendered output, with the template's own text kept apart from the values it printed. A list is several words. */
export type Piece = { text: string } | { value: string | string[] };

const FUEL = 200_000;
const MEGABYTES = 64;
const LARGEST_OUTPUT = 2_000_000;
/** Unguessable, so that no value can pass for a marker. */
const MARKER_START = `\u{f0000}${crypto.getRandomValues(new BigUint64Array(1))[0]}\u{f0000}`;
const MARKER = new RegExp(`${MARKER_START}(\\d+)\u{f0001}`, "gu");

/** A template printed something that has no value. */
export class UndefinedValue extends WtError {}

interface Rendering extends TemplateInput {
  values: (string | string[])[];
  size: number;
  failure?: unknown;
}

let rendering: Rendering;
let engine: Environment | undefined;
let engineClass = lazy(loadFreshEngine);

function loadFreshEngine(): typeof Environment {
  return loadEngine(withMemoryLimit(readEngineCode(), MEGABYTES));
}

/** A filter that throws would break the engine for the rest of the process, so its error waits until the end. */
function guarded<A extends unknown[]>(filter: (...args: A) => unknown): (...args: A) => unknown {
  return (...args: A): unknown => {
    try {
      return filter(...args);
    } catch (error) {
      rendering.failure ??= error;
      return "";
    }
  };
}

function plain(value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries([...value].map(([key, item]) => [key, plain(item)]));
  return Array.isArray(value) ? value.map(plain) : value;
}

function textOf(value: unknown): string {
  if (value === undefined) return "";
  const data = plain(value);
  // A commit prints as its subject.
  if (isRecord(data) && typeof data.subject === "string" && "body" in data) return data.subject;
  if (typeof data === "object") return data === null ? "" : JSON.stringify(data);
  // Text captured by `{% set %}` or a macro still holds the markers of what it printed.
  return String(data).replace(MARKER, (marker, index) => [rendering.values[Number(index)] ?? marker].flat().join(" "));
}

/** Strings are quoted, and commits are not. */
function inBrackets(list: unknown[]): string {
  const quoted = (text: string): string =>
    text.includes("'") && !text.includes('"') ? `"${text}"` : `'${text.replace(/['\\]/g, "\\$&")}'`;
  return `[${list.map((item) => typeof item === "string" ? quoted(textOf(item)) : textOf(item)).join(", ")}]`;
}

function describeUndefined(code: string): string {
  const { variables } = rendering;
  const vars = Object.keys(variables.vars ?? {}).map((key) => key.includes("-") ? `vars["${key}"]` : `vars.${key}`);
  const known = [...Object.keys(variables).filter((name) => variables[name] !== undefined), ...vars].sort();
  const suggestion = known.includes(code.split(".")[0] ?? "") ? "" : didYouMean(code, known);
  return `${code} is undefined. ${suggestion}The variables here are: ${known.join(", ")}`;
}

/** The engine has no hook for escaping, so each `{{ … }}` goes through this and leaves a marker in its place. */
function print(value: unknown, missing?: unknown): string {
  if (missing) throw new UndefinedValue(describeUndefined(String(missing)));
  const printed = !Array.isArray(value)
    ? textOf(value)
    : rendering.bracketsLists
    ? inBrackets(value)
    : value.map(textOf);
  rendering.size += [printed].flat().join(" ").length;
  if (rendering.size > LARGEST_OUTPUT) throw new Error("its output is too long");
  return `${MARKER_START}${rendering.values.push(printed) - 1}\u{f0001}`;
}

/** It renders `worktree-path`, in the middle of another template, so it needs an engine of its own. */
function expectedPath(branch: string): string {
  const [outer, busy] = [rendering, engine];
  engine = undefined;
  try {
    if (outer.expectedPathOf) return outer.expectedPathOf(branch);
    throw new Error("expected_worktree_path_of_branch cannot be used here");
  } finally {
    [rendering, engine] = [outer, busy];
  }
}

function createEngine(): Environment {
  const environment = new (engineClass())();
  // Only in this mode does `vars.a.b | default(1)` work when there is no `a`.
  environment.undefinedBehavior = "chainable";
  environment.fuel = FUEL;
  environment.keepTrailingNewline = true;
  environment.addFilter("wt_print", guarded(print));
  environment.addFilter("wt_text", guarded(textOf));
  environment.addGlobal(
    "worktree_path_of_branch",
    guarded((name: unknown) => rendering.worktreePathOf?.(String(name)) ?? ""),
  );
  environment.addGlobal(
    "expected_worktree_path_of_branch",
    guarded((name: unknown) => expectedPath(String(name))),
  );
  environment.addFilter("tojson", guarded((value: unknown, indent?: unknown) => toJson(plain(value), plain(indent))));
  for (const [name, filter] of Object.entries(FILTERS)) {
    environment.addFilter(
      name,
      guarded((value: unknown, argument?: unknown) =>
        value === undefined || value === null ? undefined : filter(textOf(value), argument)
      ),
    );
  }
  return environment;
}

export function startEngine(): Environment {
  return engine ??= createEngine();
}

/** For after the engine crashed or was stopped, perhaps in the middle of its allocator. */
export function replaceEngine(): void {
  // This cancels its clean-up, which would run code in the broken memory.
  (engine as { __destroy_into_raw?(): void } | undefined)?.__destroy_into_raw?.();
  engine = undefined;
  engineClass = lazy(loadFreshEngine);
}

function isCrash(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError || error instanceof RangeError ||
    /string (longer|too long)|allocate/i.test(messageOf(error));
}

function describeFault(error: unknown): string {
  if (isCrash(error)) return "it needs too much memory or nests too deeply";
  if (messageOf(error).includes("out of fuel")) return `it takes more than ${FUEL} steps`;
  return (messageOf(error).split("\n")[0] ?? "").replace(/\(in <string>:(\d+)\)/, "(line $1)");
}

function withOlderNames({ template, variables }: TemplateInput): Variables {
  const used = namesUsed(template);
  const older = [...OLDER_VARIABLES].map(([name, today]) => [name, variables[today]]);
  const all = [...older, ...Object.entries(variables)] as [string, unknown][];
  return Object.fromEntries(all.filter(([name, value]) => value !== undefined && used.has(name)));
}

export function parseTemplate({ label, template }: TemplateInput): void {
  try {
    startEngine().addTemplate("<string>", instrument(template));
  } catch (error) {
    if (isCrash(error)) replaceEngine();
    throw new WtError(`Cannot render ${label}: ${describeFault(error)}`, "Nothing has run. Mend the template.");
  }
}

export function renderPieces(input: TemplateInput): Piece[] {
  rendering = { ...input, values: [], size: 0 };
  let output = "";
  try {
    output = startEngine().renderStr(instrument(input.template), withOlderNames(input));
  } catch (error) {
    if (isCrash(error)) replaceEngine();
    rendering.failure ??= describeFault(error);
  }
  if (output.length > LARGEST_OUTPUT) rendering.failure ??= "its output is too long";
  if (rendering.failure !== undefined) {
    const Failure = rendering.failure instanceof UndefinedValue ? UndefinedValue : WtError;
    throw new Failure(
      `Cannot render ${input.label}: ${messageOf(rendering.failure)}`,
      "`wt step eval --dry-run x` lists the variables.",
    );
  }
  return output.split(MARKER).map((part, index) =>
    index % 2 === 0 ? { text: part } : { value: rendering.values[Number(part)] ?? "" }
  );
}

export function renderText(input: TemplateInput): string {
  return renderPieces(input).map((piece) => "text" in piece ? piece.text : [piece.value].flat().join(" ")).join("");
}
