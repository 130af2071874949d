#!/bin/sh
# Runs a script on a fresh install, which starts much faster than the source, unless WT_TEST_PROGRAM names a wt.
set -eu
cd "$(dirname "$0")/.."

if [ -z "${WT_TEST_PROGRAM:-}" ]; then
  prefix=$(mktemp -d)
  trap 'rm -rf "$prefix"' EXIT
  sh install.sh --prefix "$prefix" >/dev/null
  export WT_TEST_PROGRAM="$prefix/bin/wt"
fi
deno run -A "$@"
