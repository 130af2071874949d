#!/bin/sh
# Runs the tests after getting what they need. Arguments go to `deno test`: sh tests/run.sh tests/features/list
set -eu
cd "$(dirname "$0")/.."

# shellcheck source=tests/tools.sh
. tests/tools.sh
get_deno
get_test_tools

# The tests themselves never use the network.
find cli.ts tests -name '*.ts' -exec deno install --quiet --entrypoint {} +
# Run from a URL, the source has no lock file, and so also needs the packages' lists of versions.
deno cache --quiet --no-config --no-lock cli.ts

if [ $# -eq 0 ]; then
  # shellcheck disable=SC2046
  set -- $(sh tests/suite.sh)
fi
work=$(mktemp -d)
report=$work/report.xml
trap 'rm -rf "$work"' EXIT

# The tests run wt as users have it. A plain `deno test` runs it from the source, more slowly.
quietly sh install.sh --prefix "$work"
export WT_TEST_PROGRAM="$work/bin/wt"

status=0
deno test -A --no-check --parallel --junit-path "$report" "$@" || status=$?

count() { grep -c "<$1[ />]" "$report" || true; }
failed=$(($(count failure) + $(count error)))
skipped=$(count skipped)
passed=$(($(count testcase) - failed - skipped))
# A file that does not load fails the run without failing any test.
[ "$status" -eq 0 ] || [ "$failed" -gt 0 ] || failed=1
echo "$passed passed, $failed failed, $skipped skipped"
exit "$status"
