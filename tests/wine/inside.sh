#!/bin/sh
# Makes a new Windows user's machine, and runs each test file in a PowerShell of its own.
set -eu
stage=${0%/tests/*}
export WINEPREFIX="$stage/prefix" WINEDEBUG=-all XDG_RUNTIME_DIR="$stage" USER='Zoë B'
export POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off DENO_NO_UPDATE_CHECK=1 NO_COLOR=1
export WORKTRUNK_PROBE_TIMEOUT_MS=30000
export WINEPATH='C:\tools\deno;C:\tools\Git\cmd;C:\tools\powershell\powershell;C:\apps;C:\wt\bin'
wineboot --init >/dev/null 2>&1
wineserver --wait
wineserver --persistent
drive=$WINEPREFIX/drive_c
cp -al "$1" "$drive/tools"
mv "$stage/tests" "$drive/tests"
if [ -f "$drive/tests/busybox.exe" ]; then
  rm -r "$drive/tools/Git/usr/bin"
  mkdir "$drive/tools/Git/usr/bin"
  cp "$drive/tests/busybox.exe" "$drive/tools/Git/usr/bin/sh.exe"
else
  echo "warning: MSYS2's sh often hangs under Wine 10. See WT_TEST_WINDOWS_BUSYBOX in docs/reference/platforms.md." >&2
fi
mkdir -p "$drive/users/$USER/OneDrive/Documents" "$drive/apps"
wine reg add 'HKCU\Software\Microsoft\Windows\CurrentVersion\Explorer\User Shell Folders' /f /v Personal \
  /t REG_EXPAND_SZ /d '%USERPROFILE%\OneDrive\Documents' >/dev/null 2>&1
shift

failed=0
cd "$drive"
for name in install "$@"; do
  : >results
  # PowerShell needs a terminal.
  timeout 300 script -qec "stty cols 200 rows 50; wine pwsh -NoLogo -File C:/tests/$name.ps1" screen >/dev/null || true
  tr -d '\r' <results
  if grep -q '^FAILED' results || ! grep -q '^finished' results; then
    failed=1
    grep -q '^finished' results || tail -n 30 screen
  fi
done
wineserver --kill || true
exit $failed
