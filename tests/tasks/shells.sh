#!/bin/sh
# deno task shells: the tests of the shells, on the oldest and the newest nushell too, and on a bash 3.2 and an osh if named.
# shellcheck disable=SC2317 # get_in_turn calls the functions.
set -eu
cd "$(dirname "$0")/../.."

# shellcheck source=tests/tools.sh
. tests/tools.sh
get_deno

OLDEST_NUSHELL=0.105.1
NEWEST_NUSHELL=0.115.1

get_oldest_nushell() {
  [ ! -e "$TOOLS/nushell-$OLDEST_NUSHELL" ] && have micromamba || return 0
  echo "Getting nushell $OLDEST_NUSHELL" >&2
  quietly micromamba create -y -p "$TOOLS/nushell-$OLDEST_NUSHELL" -c conda-forge "nushell=$OLDEST_NUSHELL"
}

# Its makers publish to npm sooner than conda-forge builds it.
get_newest_nushell() {
  [ ! -e "$TOOLS/nushell-$NEWEST_NUSHELL" ] && have npm || return 0
  echo "Getting nushell $NEWEST_NUSHELL" >&2
  quietly npm install --prefix "$TOOLS/nushell-$NEWEST_NUSHELL" --ignore-scripts --no-audit --no-fund "nushell@$NEWEST_NUSHELL"
}

if [ -z "${WT_TEST_NU:-}" ]; then
  get_in_turn oldest_nushell newest_nushell
  for version in $OLDEST_NUSHELL $NEWEST_NUSHELL; do
    program=$(find "$TOOLS/nushell-$version" -type f -name nu 2>/dev/null | head -n 1)
    if [ -n "$program" ]; then
      export WT_TEST_NU="${WT_TEST_NU:+$WT_TEST_NU:}$program"
    else
      echo "Skipped: nushell $version, which could not be installed. Name one in WT_TEST_NU." >&2
    fi
  done
fi

[ $# -gt 0 ] || set -- tests/shells
status=0
sh tests/run.sh "$@" || status=$?
[ -n "${WT_TEST_BASH3:-}" ] || echo "Skipped: bash 3.2. Build one, and name it in WT_TEST_BASH3." >&2
[ -n "${WT_TEST_OSH:-}" ] || echo "Skipped: osh. Build one, and name it in WT_TEST_OSH." >&2
exit "$status"
