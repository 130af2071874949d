#!/bin/sh
# Writes what people install from, in dist/ or the folder given: the file for `deno install`, the npm package, and the
# archive for `install.sh --from`. The output is the archive's path; the other two are named on stderr.
set -eu
unset CDPATH
project=$(cd "$(dirname "$0")/.." && pwd)
output=${1:-$project/dist}

version=$(deno run -A --quiet --no-config "$project/cli.ts" --version)
name=wt-${version##* }
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT

# Without the variable, macOS adds a ._ file for each extended attribute.
archive() { COPYFILE_DISABLE=1 tar -czf - -C "$staging" "$1"; }

deno run -A --quiet --no-config --no-lock "$project/scripts/pack.ts" "$output/wt.js" "$staging/package"
archive package >"$output/$name.tgz"
printf '%s\n' "$output/wt.js" "$output/$name.tgz" >&2

mkdir "$staging/$name"
for entry in cli.ts mod.ts deno.lock lib shells completions plugin .claude-plugin scripts docs install.sh README.md LICENSE; do
  if [ -e "$project/$entry" ]; then cp -R "$project/$entry" "$staging/$name/"; fi
done
archive "$name" >"$output/$name.tar.gz"
printf '%s\n' "$output/$name.tar.gz"
