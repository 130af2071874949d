#!/bin/sh
# Prints the files of the default suite, in the order in which they start.
set -eu
cd "$(dirname "$0")/.."

# Their programs take too long to get or to run. `deno task azure` and `deno task worktrunk` have them.
LEFT_TO_TASKS='^tests/forge/azure_test\.ts$|^tests/worktrunk/'

# The slowest go first, so that no core is idle at the end.
SLOWEST='
tests/shells/start_up_files_test.ts
tests/features/agent/real_programs_test.ts
tests/install/ways_test.ts
tests/safety/sudden_death_test.ts
'

# shellcheck disable=SC2086
{ printf '%s\n' $SLOWEST && find tests -name '*_test.ts' | sort; } | grep -vE "$LEFT_TO_TASKS" | awk '!seen[$0]++'
