// What is on disk, read without git, and what git holds: refs, commits and staged blobs.
import assert from "node:assert/strict";
import { MAIN } from "./names.ts";
import type { Site } from "./site.ts";

export interface File {
  /** In octal, or `link`. */
  mode: string;
  content: string;
}

export interface Holdings {
  /** By path from the top of the world. */
  files: Map<string, File>;
  commits: Set<string>;
  blobs: Map<string, string>;
}

export interface Snapshot extends Holdings {
  folders: string[];
  /** Paths inside git directories, except objects and wt's own folder. */
  gitPaths: string[];
  /** The branches, tags and stash, the bases, and the registered worktrees. */
  refs: string[];
  /** For each worktree, submodule and nested repository: its HEAD, and its index entries. */
  checkouts: Map<string, { head: string; index: string[] }>;
  /** What git said of objects that it could not read. */
  damage: string;
}

// Deno cannot open a name that is not UTF-8, so `find` lists the files and `cat` strings their contents together.
const DESCRIBE = String.raw`-fprintf "$LAW/entries" '%y\0%m\0%s\0%P\0%l\0' -type f -fprint0 "$LAW/plain"`;
const READ_FILES = `xargs -0r cat <"$LAW/plain" >"$LAW/contents"`;

const LOOK_AT_WORLD = String.raw`
find . -mindepth 1 -path ./${MAIN}/.git/wt -prune \
  -o -path '*/.git/*' -name objects -prune -fprintf "$LAW/repositories" '%h\n' \
  -o -path '*/.git/*' -fprintf "$LAW/git-paths" '%P\0' \
  -o -name .git -fprintf "$LAW/roots" '%h\n' \
  -o ${DESCRIBE}
${READ_FILES}
set +e
while read -r repository; do
  case $repository in
    ./${MAIN}/.git) set -- --exclude='refs/*' --all --branches --tags --glob='refs/stas[h]' ;;
    *) set -- --all ;;
  esac
  export GIT_DIR="$repository" GIT_WORK_TREE=.
  git rev-list --objects --no-object-names --indexed-objects "$@" | git cat-file --batch
done <"$LAW/repositories" >"$LAW/objects" 2>"$LAW/damage"
unset GIT_DIR GIT_WORK_TREE
while read -r root; do
  printf '\1%s\2' "$root"
  git -C "$root" rev-parse HEAD --symbolic-full-name HEAD
  printf '\2'
  git -C "$root" ls-files -z --stage -v --debug
done <"$LAW/roots" >"$LAW/checkouts" 2>&1
cd ${MAIN}
{ git for-each-ref refs/heads refs/tags refs/stash; git worktree list --porcelain; git config --get-regexp wt-base | sort; } >"$LAW/refs" 2>&1
true`;

const LOOK_AT_RECORD = String.raw`
find . -name objects -type d -prune -fprint "$LAW/stores" -o ${DESCRIBE}
${READ_FILES}
while read -r store; do
  GIT_OBJECT_DIRECTORY="$PWD/$store" git --git-dir="$world/${MAIN}/.git" cat-file --batch-all-objects --batch
done <"$LAW/stores" >"$LAW/objects"`;

function parseHoldings(site: Site) {
  const [files, folders] = [new Map<string, File>(), [] as string[]];
  const [fields, contents] = [site.note("entries").split("\0"), site.note("contents")];
  let offset = 0;
  for (let at = 0; at + 5 < fields.length; at += 5) {
    const [type, mode = "", size, path = "", target = ""] = fields.slice(at, at + 5);
    if (type === "d") folders.push(path);
    else if (type === "l") files.set(path, { mode: "link", content: target });
    else if (type === "f") files.set(path, { mode, content: contents.slice(offset, offset += Number(size)) });
  }
  assert.equal(offset, contents.length, "files changed while the oracle read them");

  const [commits, blobs, objects] = [new Set<string>(), new Map<string, string>(), site.note("objects")];
  for (let at = 0; at < objects.length;) {
    const body = objects.indexOf("\n", at) + 1;
    const [name = "", type, size] = objects.slice(at, body - 1).split(" ");
    if (type === "commit") commits.add(name);
    if (type === "blob") blobs.set(name, objects.slice(body, body + Number(size)));
    at = size === undefined ? body : body + Number(size) + 1;
  }
  return { files, folders, commits, blobs };
}

const INTENT_TO_ADD = 0x20000000;

function parseCheckouts(listing: string): Snapshot["checkouts"] {
  return new Map(
    listing.split("\x01").slice(1).map((section) => {
      const [root = "", head = "", entries = ""] = section.split("\x02");
      const index = [...entries.matchAll(/([^\0]*)\0[^\0]*?flags: (\w+)\n/g)].map(([, entry, flags = ""]) =>
        `${entry}${parseInt(flags, 16) & INTENT_TO_ADD ? " (intent to add)" : ""}`
      );
      return [root.slice("./".length), { head: head.trim().replace("\n", " "), index }];
    }),
  );
}

export async function lookAtWorld(site: Site): Promise<Snapshot> {
  await site.shell(LOOK_AT_WORLD);
  return {
    ...parseHoldings(site),
    gitPaths: site.note("git-paths").split("\0").filter(Boolean),
    refs: site.note("refs").replaceAll(`${site.world}/`, "").split("\n")
      .filter((line) => !/^(HEAD |branch |detached|$)/.test(line)),
    checkouts: parseCheckouts(site.note("checkouts")),
    damage: site.note("damage"),
  };
}

export async function lookAtRecord(site: Site, folder: string): Promise<Holdings> {
  await site.shell(`world=$PWD; cd ${folder}${LOOK_AT_RECORD}`);
  return parseHoldings(site);
}

export function hasPausedRebase({ gitPaths }: Snapshot) {
  return gitPaths.some((path) => /\/rebase-(merge|apply)$/.test(path));
}
