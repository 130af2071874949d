# shellcheck shell=sh
# Builds a small Windows under Wine in .tools/wine. Source it after tests/tools.sh: it defines get_windows and in_debian.
# Each part is made once. Deleting the folder is safe at any time, because its mounts exist only inside in_debian.

DEBIAN=$(cd "$TOOLS" && pwd -P)/wine
# This folder of the Debian appears as C:\tools.
PROGRAMS=/opt/windows

# in_debian COMMAND…. Runs it in Debian 13, with mounts and processes of its own: no wineserver outlives it.
in_debian() {
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child sh -ec '
    mount -t proc proc "$0/proc"
    mount --rbind /dev "$0/dev"
    exec chroot "$0" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 "$@"' "$DEBIAN" "$@"
}

get_debian() {
  have debootstrap || quietly apt-get install -y --no-install-recommends debootstrap || return 1
  quietly debootstrap --variant=minbase trixie "$DEBIAN" || return 1
  cp /etc/hosts "$DEBIAN/etc/hosts"
  echo force-unsafe-io >"$DEBIAN/etc/dpkg/dpkg.cfg.d/fast"
  sed -n 's/^deb /deb-src /p' "$DEBIAN/etc/apt/sources.list" >"$DEBIAN/etc/apt/sources.list.d/source.list"
  quietly in_debian apt-get update
}

get_wine() {
  quietly in_debian apt-get install -y --no-install-recommends wine wine64 make gcc-mingw-w64-x86-64-win32 libz-mingw-w64-dev xz-utils
}

get_deno_exe() {
  quietly npm install --force --prefix "$DEBIAN$PROGRAMS/npm" --ignore-scripts --no-audit --no-fund "@deno/win32-x64@${DENO_PACKAGE#*@}" &&
    mkdir -p "$DEBIAN$PROGRAMS/deno" &&
    ln -f "$DEBIAN$PROGRAMS/npm/node_modules/@deno/win32-x64/deno.exe" "$DEBIAN$PROGRAMS/deno/"
}

from_conda_forge() {
  folder=$1
  shift
  rm -rf "${DEBIAN:?}$PROGRAMS/$folder"
  quietly micromamba create -y --always-copy --platform win-64 -p "$DEBIAN$PROGRAMS/$folder" -c conda-forge "$@"
}

get_pwsh_exe() { from_conda_forge powershell powershell=7.5; }

# No registry has Git for Windows, so this is git's own port, laid out the same way, with only cmd\ on PATH.
get_git_exe() {
  # shellcheck disable=SC2016
  quietly in_debian sh -ec '
    mkdir -p /usr/src/git && cd /usr/src/git
    apt-get source --download-only git
    tar -xf git_*.orig.tar.xz --strip-components=1
    # Under Wine, a pipe may have no name.
    sed -i "s/name = nameinfo->Name.Buffer;/& if (!name) return;/" compat/winansi.c
    tool=x86_64-w64-mingw32
    make -j2 git.exe uname_S=MINGW uname_R=3 MSYSTEM=MINGW64 prefix=/mingw64 CFLAGS="-O0 -w" LDFLAGS=-static \
      CC=$tool-gcc AR=$tool-ar RC="$tool-windres -O coff" USE_LIBPCRE= USE_NED_ALLOCATOR= \
      NO_OPENSSL=1 NO_CURL=1 NO_EXPAT=1 NO_GETTEXT=1 NO_ICONV=1 NO_PERL=1 NO_TCLTK=1
    for folder in cmd mingw64/bin mingw64/libexec/git-core; do install -D git.exe "$0/Git/$folder/git.exe"; done
  ' "$PROGRAMS"
}

# MSYS2's sh and awk, which are the ones in Git for Windows.
get_sh_exe() {
  from_conda_forge msys2 m2-bash m2-gawk m2-msys2-runtime=3.6.1.4 || return 1
  mkdir -p "$DEBIAN$PROGRAMS/Git/tmp"
  cp -R "$DEBIAN$PROGRAMS/msys2/Library/usr" "$DEBIAN$PROGRAMS/msys2/Library/etc" "$DEBIAN$PROGRAMS/Git/"
  # Wine 10 does not grow a forked process's stack past its guard pages. In this copy, fork makes 127 of them, not 3.
  perl -0777 -pi -e 's/\x8d\x54\x11\xff(?=\x41\xf7\xd8\x44\x21\xc2\x89\x54\x24\x3c)/\x6b\xd1\x7f\x90/ or die "Unknown runtime"' \
    "$DEBIAN$PROGRAMS/Git/usr/bin/msys-2.0.dll"
}

# Names each part that could not be had, and fails if there is one.
get_windows() {
  if [ "$(uname -sm)" != 'Linux x86_64' ] || [ "$(id -u)" != 0 ] || ! have apt-get || ! have micromamba || ! have npm; then
    echo "error: this needs root on an x86-64 Debian, with npm and micromamba." >&2
    return 1
  fi
  missing=
  mkdir -p "$DEBIAN$PROGRAMS" "$DEBIAN/made"
  for part in debian wine deno_exe pwsh_exe sh_exe git_exe; do
    [ ! -e "$DEBIAN/made/$part" ] || continue
    echo "Getting $part" >&2
    if "get_$part"; then : >"$DEBIAN/made/$part"; else missing="$missing $part"; fi
  done
  [ -z "$missing" ] || echo "error: could not get:$missing. The output above gives the cause." >&2
  [ -z "$missing" ]
}
