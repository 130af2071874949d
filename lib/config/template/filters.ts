import { basename, dirname } from "../../system/path.ts";
import { stableHash } from "./hash.ts";
import { sanitize } from "./sanitize.ts";

// Changing either list renames every worktree that uses `codename`.
const ADJECTIVES =
  ("able amber ample azure bold brave breezy bright brisk calm candid cheery civil clear clever cosy " +
    "crisp dapper deft eager early fair fancy fleet fond frank fresh gentle glad golden grand happy hardy honest humble " +
    "jolly keen kind lively loyal lucid lucky mellow merry mild neat nimble noble plucky polite proud quick quiet rapid " +
    "rosy snug steady sunny swift tidy vivid warm wise witty").split(" ");
const NOUNS = ("acorn alder aspen badger beaver birch bison brook cedar clover comet coral crane dolphin dune eagle " +
  "elm falcon fern finch fjord fox gecko glade harbor hazel heron ibis island juniper koala lagoon lark lemur lynx " +
  "maple marten meadow moose newt oak orca otter owl panda pebble pine plover puffin quail raven reef river robin " +
  "sparrow spruce stork thrush tiger trout tulip walrus willow wren").split(" ");
const MOST_CODENAME_WORDS = 8;
const DATABASE_STEM_LENGTH = 44;

function shortHash(text: string): string {
  return [...(stableHash(text) % 36n ** 3n).toString(36).padStart(3, "0")].reverse().join("");
}

function withHash(stem: string, separator: string, input: string): string {
  return `${stem}${stem.endsWith(separator) ? "" : separator}${shortHash(input)}`;
}

function sanitizeDatabaseName(text: string): string {
  const stem = text.replace(/[^A-Za-z0-9]+/g, "_").toLowerCase().replace(/^\d/, "_$&").slice(0, DATABASE_STEM_LENGTH);
  return text === "" ? "" : withHash(stem, "_", text);
}

/** The text itself if every system accepts it as a file name; otherwise a safe name that stays distinct. */
export function safeFileName(text: string): string {
  const stem = text.replace(/[<>:"/\\|?*\x00-\x1f\x7f]/g, "-").replace(/[. ]+$/, (end) => "-".repeat(end.length));
  const reserved = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i.test(text);
  return stem === text && !reserved ? text : withHash(reserved ? stem.replace(".", "-") : stem, "-", text);
}

function codename(text: string, count: unknown = 2): string {
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > MOST_CODENAME_WORDS) {
    throw new Error(`codename takes a number of words from 1 to ${MOST_CODENAME_WORDS}`);
  }
  return Array.from({ length: count }, (_, index) => {
    const words = index === count - 1 ? NOUNS : ADJECTIVES;
    return words[Number(stableHash(`${count - index} ${text}`) % BigInt(words.length))];
  }).join("-");
}

function plus(text: string, amount: unknown): number {
  const sum = Number(text) + Number(amount);
  if (Number.isNaN(sum)) throw new Error(`plus cannot add ${String(amount)} to ${text}`);
  return sum;
}

export const FILTERS: Record<string, (text: string, argument?: unknown) => string | number> = {
  sanitize,
  sanitize_db: sanitizeDatabaseName,
  sanitize_hash: (text) => text === "" ? withHash("_empty", "-", text) : safeFileName(text),
  hash: shortHash,
  hash_port: (text) => 10000 + Number(stableHash(text) % 10000n),
  dirname: (text) => /[^/]\/+[^/]|^\/+[^/]/.test(text) ? dirname(text) : "",
  basename,
  codename,
  plus,
};
