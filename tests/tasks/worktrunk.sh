#!/bin/sh
# deno task worktrunk [SEEDS] [--keep]: compares wt with Worktrunk, by the tests in tests/worktrunk or on the seeds given.
set -eu
cd "$(dirname "$0")/../.."

# shellcheck source=tests/tools.sh
. tests/tools.sh
get_deno

WORKTRUNK_VERSION=0.81.0

get_worktrunk() {
  [ ! -x "$TOOLS/worktrunk/bin/wt" ] && have cargo || return 0
  echo "Building Worktrunk $WORKTRUNK_VERSION, which takes several minutes" >&2
  quietly cargo install worktrunk --version "$WORKTRUNK_VERSION" --locked --ignore-rust-version --root "$TOOLS/worktrunk"
}

if [ -z "${WT_TEST_WORKTRUNK:-}" ]; then
  get_in_turn worktrunk
  [ ! -x "$TOOLS/worktrunk/bin/wt" ] || export WT_TEST_WORKTRUNK="$TOOLS/worktrunk/bin/wt"
fi

[ $# -gt 0 ] || exec sh tests/run.sh tests/worktrunk
get_in_turn new_git
name_new_git
sh tests/many_seeds.sh tests/worktrunk/many_seeds.ts "$@"
