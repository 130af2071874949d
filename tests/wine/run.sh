#!/bin/sh
# Tests wt under Wine, with the Windows builds of Deno, PowerShell and git. Give it a name, such as `processes`, to run
# only that file after the installation.
set -eu
unset CDPATH
cd "$(dirname "$0")/../.."
# shellcheck source=tests/tools.sh
. tests/tools.sh
# shellcheck source=tests/wine/setup.sh
. tests/wine/setup.sh
get_deno
get_windows

stage=$(mktemp -d "$DEBIAN/tmp/run.XXXXXX")
trap 'rm -rf "$stage"' EXIT
cp -R tests/wine "$stage/tests"
[ -z "${WT_TEST_WINDOWS_BUSYBOX:-}" ] || cp "$WT_TEST_WINDOWS_BUSYBOX" "$stage/tests/busybox.exe"
deno run -A --quiet --no-config --no-lock scripts/pack.ts "$stage/tests/wt.js" "$stage/package"
[ $# -gt 0 ] || set -- everyday processes
in_debian sh "${stage#"$DEBIAN"}/tests/inside.sh" "$PROGRAMS" "$@" </dev/null
