#!/bin/sh
# deno task azure: the tests of Azure DevOps, with the real az.
set -eu
cd "$(dirname "$0")/../.."

# shellcheck source=tests/tools.sh
. tests/tools.sh
get_deno

if [ -z "${WT_TEST_AZ:-}" ]; then
  # An az of the user's own keeps its extensions in a HOME that the tests do not see, so only Debian's is taken unasked.
  extension=/usr/lib/python3/dist-packages/azext_devops
  from_debian "/usr/bin/az:azure-cli $extension:python3-azext-devops"
  [ ! -e "$extension" ] || export WT_TEST_AZ=/usr/bin/az
fi
sh tests/run.sh tests/forge/azure_test.ts "$@"
