#!/bin/sh
# Installs, upgrades or removes wt. See docs/guides/install.md.
#
# Each install is a new folder, PREFIX/share/wt/release.*, with a build and its own Deno. The launcher is replaced last,
# by one rename, so a failure at any earlier point leaves the installed wt as it was.
set -eu
unset CDPATH

DENO_VERSION=2.9.6
SOURCE_RECORD=source.v1
GIVE_SOURCE='Give --from a checkout, a git URL or an archive.'
LAUNCHER_MARK='# The launcher of wt, written by its install.sh.'

usage() {
  cat <<USAGE
Usage: install.sh [--prefix DIR] [--from SOURCE] [--replace] [--uninstall]

Installs wt, or upgrades it. Needs git, and either Deno $DENO_VERSION or later, or npm.

  --prefix DIR   install into DIR/bin and DIR/share/wt (default: ~/.local)
  --from SOURCE  a git URL, a .tar.gz archive or a folder (default: the folder of this script)
  --replace      take the place of another program at DIR/bin/wt, such as Worktrunk; --uninstall puts it back
  --uninstall    remove wt from the prefix

The copy in DIR/share/wt/current defaults to its own prefix, and to the source that it was installed from.
USAGE
}

say() { printf '%s\n' "$*" >&2; }
have() { command -v "$1" >/dev/null 2>&1; }
quote() { printf "'%s'" "$(printf '%s\n' "$1" | sed "s/'/'\\\\''/g")"; }

# fail CAUSE REMEDY [EXIT_CODE]
fail() {
  say "error: $1"
  say "  $2"
  exit "${3:-1}"
}

is_installed_copy() { [ -f "$here/start.js" ]; }

parse_arguments() {
  here=$(cd -- "$(dirname -- "$0")" && pwd)
  prefix=${HOME:+$HOME/.local} from='' replace='' action=install_wt
  if is_installed_copy; then
    case $here in
      */share/wt/*) prefix=${here%/share/wt/*} prefix=${prefix:-/} ;;
    esac
  fi
  while [ $# -gt 0 ]; do
    case $1 in
      --prefix | --from)
        set_option "$1" "${2:-}"
        shift
        ;;
      --prefix=* | --from=*) set_option "${1%%=*}" "${1#*=}" ;;
      --replace) replace=yes ;;
      --uninstall) action=uninstall_wt ;;
      -h | --help) usage && exit ;;
      *) fail "unknown argument: $1" "See install.sh --help." 2 ;;
    esac
    shift
  done
  case $prefix in
    '') fail "HOME is not set." "Say where to install with --prefix DIR." 2 ;;
    /*) ;;
    # Shells leave the tilde in --prefix=~/dir alone.
    \~ | \~/*) prefix=$HOME${prefix#?} ;;
    *) prefix=$PWD/$prefix ;;
  esac
  bin=${prefix%/}/bin share=${prefix%/}/share/wt launcher=${prefix%/}/bin/wt replaced=${prefix%/}/bin/wt.replaced
}

set_option() {
  [ -n "$2" ] || fail "$1 needs a value." "See install.sh --help." 2
  if [ "$1" = --prefix ]; then prefix=$2; else from=$2; fi
}

launcher_is_ours() { grep -qxF "$LAUNCHER_MARK" "$launcher" 2>/dev/null; }
is_taken() { [ -e "$1" ] || [ -L "$1" ]; }
is_worktrunk() { ! grep -qxF "$LAUNCHER_MARK" "$1" 2>/dev/null && grep -qi worktrunk "$1" 2>/dev/null; }

# Sets $from to something that means the same in any directory.
choose_source() {
  if [ -z "$from" ] && is_installed_copy; then
    from=$(cat "$here/$SOURCE_RECORD" 2>/dev/null) || fail "this copy of install.sh cannot read where wt came from." "$GIVE_SOURCE"
    case $from in
      /*) [ -e "$from" ] || fail "wt was installed from $from, which is gone." "$GIVE_SOURCE" ;;
    esac
    say "Upgrading from $(printf '%s\n' "$from" | sed 's|://[^/]*@|://|')"
  fi
  case ${from:=$here} in
    /*) ;;
    *) [ ! -e "$from" ] || from=$PWD/$from ;;
  esac
}

# Sets $source to a folder that holds the program.
get_source() {
  source=$work/source
  if [ -f "$from/cli.ts" ] || [ "$from" = "$here" ]; then
    source=$from
  elif [ -f "$from" ]; then
    mkdir "$source"
    tar -xzf - -C "$source" <"$from" || fail "could not unpack $from." "Give a .tar.gz made by: deno task package"
    for folder in "$source"/*; do
      if [ -f "$folder/cli.ts" ]; then source=$folder; fi
    done
  else
    git clone --quiet --depth 1 -- "$from" "$source" ||
      fail "could not clone $from." "Give --from a git URL, or the path of an archive that you have downloaded."
  fi
  if [ ! -f "$source/cli.ts" ] || [ ! -d "$source/lib" ]; then
    fail "$from does not hold wt's source." "Run install.sh from a checkout, or give it --from SOURCE."
  fi
}

# Another version knows best how it is built, and which Deno it needs.
hand_over_to_source() {
  if [ ! -f "$source/install.sh" ] || cmp -s "$0" "$source/install.sh"; then return; fi
  sh "$source/install.sh" --prefix "$prefix" --from "$from" ${replace:+--replace}
  exit
}

choose_builder() {
  builder=$source/scripts/build.ts
  [ -f "$builder" ] || builder=$here/scripts/build.ts
  [ -f "$builder" ] || fail "$from has no scripts/build.ts." "$GIVE_SOURCE"
}

# Takes a Deno into the release if it is new enough. A link or copy of our own outlives the removal of the original.
adopt_deno() {
  version=$("$1" --version 2>/dev/null | sed -n 's/^deno \([0-9.]*\).*/\1/p')
  oldest=$(printf '%s\n' "$version" "$DENO_VERSION" | sort -t . -k 1,1n -k 2,2n -k 3,3n | sed -n 1p)
  [ "$oldest" = "$DENO_VERSION" ] || return 1
  # The command may be a shim, such as npm's, which would start Node on every call.
  binary=$(cd "$work" && "$1" eval --no-config 'console.log(Deno.realPathSync(Deno.execPath()))') || return 1
  ln "$binary" "$release/deno" 2>/dev/null || cp "$binary" "$release/deno" || return 1
  "$release/deno" --version >/dev/null 2>&1 && return
  rm -f "$release/deno"
  return 1
}

get_deno() {
  if adopt_deno deno || adopt_deno "$share/current/deno"; then return; fi
  have npm || fail "found neither Deno $DENO_VERSION or later, nor npm." "Install one of them, then run this again."
  say "Getting Deno $DENO_VERSION from npm"
  npm install --prefix "$work/npm" --ignore-scripts --include=optional --no-audit --no-fund --loglevel=error \
    --no-update-notifier "deno@$DENO_VERSION" >/dev/null ||
    fail "npm could not get Deno." "Check the network and npm's registry setting."
  # There may be one for glibc and one for musl.
  for candidate in "$work"/npm/node_modules/@deno/*/deno*; do
    if [ -f "$candidate" ] && chmod +x "$candidate" && adopt_deno "$candidate"; then return; fi
  done
  fail "npm has no Deno that runs on this system." "Install Deno $DENO_VERSION or later, then run this again."
}

build_release() {
  "$release/deno" run --allow-all --quiet --no-config --no-lock "$builder" "$source" "$release" ||
    fail "could not load wt's code and npm packages." "See the cause above. For a mirror, set NPM_CONFIG_REGISTRY."
  cp "${builder%/scripts/*}/install.sh" "$release/"
  # A URL may hold a password.
  (umask 077 && printf '%s\n' "$from" >"$release/$SOURCE_RECORD")
}

print_launcher() {
  printf '%s\n' '#!/bin/sh' "$LAUNCHER_MARK" "wt_release=$(quote "$release")" "wt_deno=$(quote "$release/deno")"
  cat "$release/launch.sh"
}

# Removes every release but those named.
remove_releases() {
  for folder in "$share"/release.*; do
    case "/$*/" in
      *"${folder##*/}"*) ;;
      *) rm -rf "$folder" ;;
    esac
  done
}

activate() {
  print_launcher >"$new_launcher"
  chmod 755 "$new_launcher"
  installed=$(cd "$work" && "$new_launcher" --version) ||
    fail "the new wt does not start, so nothing was changed." "See the cause above."
  previous=$(readlink "$share/current" || true)
  # From here on the release is in use: a signal must not have it cleaned up.
  trap '' HUP INT TERM
  if is_taken "$launcher" && ! launcher_is_ours; then
    mv "$launcher" "$replaced"
    say "The program that was at $launcher is now $replaced"
  fi
  mv -f "$new_launcher" "$launcher"
  unfinished=''
  exit_on_signals
  rm -f "$share/current"
  ln -s "${release##*/}" "$share/current"
  # A wt that is running now still loads its modules from the previous release.
  remove_releases "${release##*/}" "$previous"
}

suggest_path_line() {
  folder=$(quote "$bin")
  case ${SHELL:-} in
    */fish) say "  fish_add_path --move $folder" ;;
    */nu) say "  \$env.PATH = (\$env.PATH | prepend $folder)" ;;
    */pwsh) say "  \$env:PATH = $folder + ':' + \$env:PATH" ;;
    */elvish) say "  set paths = [$folder \$@paths]" ;;
    */xonsh) say "  \$PATH.insert(0, $folder)" ;;
    *) say "  export PATH=$folder:\"\$PATH\"" ;;
  esac
}

has_worktrunk_traces() {
  is_worktrunk "$replaced" || { [ -n "$found" ] && is_worktrunk "$found"; } ||
    grep -qsE '^# worktrunk shell integration|^if (command -v|\(Get-Command) .* config shell init [^#]*$' \
      "${HOME:-}/.bashrc" "${ZDOTDIR:-${HOME:-}}/.zshrc" "$config_home"/fish/*/*wt.fish "$config_home"/powershell/*.ps1 \
      "${XDG_DATA_HOME:-${HOME:-}/.local/share}"/nushell/vendor/autoload/*wt.nu
}

mention_compat() {
  config_home=${XDG_CONFIG_HOME:-${HOME:-}/.config}
  user_config=${WORKTRUNK_CONFIG_PATH:-$config_home/worktrunk/config.toml}
  if [ -n "${WORKTRUNK_COMPAT:-}" ] || grep -qs '^[[:space:]]*compat[[:space:]]*=' "$user_config"; then return; fi
  has_worktrunk_traces || return 0
  say "Coming from Worktrunk? Its config, hooks and shell set-up carry over."
  say "For its behaviour where the two differ, put this at the top of $user_config:"
  say '  compat = "worktrunk"'
}

advise() {
  found=$(command -v wt || true) call=$launcher
  mention_compat
  if [ -n "$found" ] && cmp -s "$found" "$launcher"; then
    call=wt
  elif [ -n "$found" ]; then
    say "Another wt, $found, comes first on PATH. Remove it, or put this in your shell's start-up file:"
    suggest_path_line
  fi
  # The command shows what it would change, asks, and sees to it that a new terminal finds the launcher.
  if [ -t 0 ] && [ -t 2 ] && PATH=$bin:$PATH "$launcher" config shell install; then return; fi
  case $call in
    *[!A-Za-z0-9_./-]*) call=$(quote "$call") ;;
  esac
  [ -n "$found" ] || say "$bin is not on PATH. The next command sees to that too."
  say "To let wt change your shell's directory, run: $call config shell install"
}

exit_on_signals() {
  trap 'exit 129' HUP
  trap 'exit 130' INT
  trap 'exit 143' TERM
}

install_wt() {
  have git || fail "git is not installed." "Install git 2.39 or later, then run this again."
  if is_taken "$launcher" && ! launcher_is_ours; then
    [ -n "$replace" ] || fail "$launcher is another program." \
      "Add --replace to take its place and keep it as wt.replaced, or choose another place with --prefix DIR."
    ! is_taken "$replaced" || fail "$replaced is there from an earlier --replace." "Remove it, or move it away."
  fi
  work=$(mktemp -d "${TMPDIR:-/tmp}/wt-install.XXXXXX") unfinished='' new_launcher=$bin/.wt.$$
  trap 'rm -rf "$work" "$new_launcher" ${unfinished:+"$unfinished"}' EXIT
  exit_on_signals
  choose_source
  get_source
  hand_over_to_source
  choose_builder
  if ! { mkdir -p "$bin" "$share" && [ -w "$bin" ] && release=$(mktemp -d "$share/release.XXXXXX"); }; then
    fail "cannot write to $prefix." "Choose another place with --prefix DIR."
  fi
  unfinished=$release
  chmod 755 "$release"
  get_deno
  build_release
  activate
  say "Installed $installed as $launcher"
  advise
}

uninstall_wt() {
  if ! launcher_is_ours && [ ! -L "$share/current" ]; then
    say "wt is not installed in $prefix. If it is elsewhere, give --prefix DIR."
    return
  fi
  if launcher_is_ours; then rm -f "$launcher"; fi
  if is_taken "$replaced" && ! is_taken "$launcher"; then
    mv "$replaced" "$launcher"
    say "Put back the program that was at $launcher before."
  fi
  rm -f "$share/current"
  remove_releases
  rmdir "$share" 2>/dev/null || true
  say "Removed wt from $prefix. Your configuration and worktrees are untouched."
}

parse_arguments "$@"
"$action"
