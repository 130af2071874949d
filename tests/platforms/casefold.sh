#!/bin/sh
# deno task casefold [SEEDS]: the tests that name branches and move files, then the conservation law, with every sandbox
# on a file system that ignores case.
set -eu
cd "$(dirname "$0")/../.."

# shellcheck source=tests/tools.sh
. tests/tools.sh
get_debian_tools

status=0
sh tests/many_seeds.sh tests/platforms/on_mount.ts deno test -A --no-check --parallel \
  tests/platforms/case_test.ts tests/worktrees tests/features/create tests/features/rename tests/features/merge \
  tests/features/take tests/features/switch/switch_test.ts tests/features/switch/carry_test.ts tests/features/remove \
  tests/features/step/prune tests/features/step/promote tests/features/undo || status=1
sh tests/many_seeds.sh tests/platforms/on_mount.ts deno run -A tests/laws/many_seeds.ts "${1:-1-36}" || status=1
exit "$status"
