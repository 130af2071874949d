#!/bin/sh
# Builds the archive that `install.sh --from` takes, in dist/ or the folder given, and prints its path.
set -eu
unset CDPATH
project=$(cd "$(dirname "$0")/.." && pwd)
output=${1:-$project/dist}

version=$(deno run -A --quiet --no-config "$project/cli.ts" --version)
name=wt-${version##* }
staging=$(mktemp -d)
trap 'rm -rf "$staging"' EXIT

mkdir -p "$staging/$name" "$output"
for entry in cli.ts mod.ts deno.lock lib shells completions plugin .claude-plugin docs install.sh README.md LICENSE; do
  if [ -e "$project/$entry" ]; then cp -R "$project/$entry" "$staging/$name/"; fi
done
# Without the variable, macOS adds a ._ file for each extended attribute.
COPYFILE_DISABLE=1 tar -czf - -C "$staging" "$name" >"$output/$name.tar.gz"
printf '%s\n' "$output/$name.tar.gz"
