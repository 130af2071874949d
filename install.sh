#!/bin/sh
# Installs, upgrades or removes wt. See docs/install.md.
#
# Each install is a new folder, PREFIX/share/wt/release.*, with its own Deno and packages. The launcher is replaced last,
# by one rename, so a failure at any earlier point leaves the installed wt as it was.
set -eu
unset CDPATH

DENO_VERSION=2.9.6
PROGRAM_FILES='cli.ts mod.ts lib shells completions plugin .claude-plugin install.sh LICENSE'
LAUNCHER_MARK='# The launcher of wt, written by its install.sh.'

usage() {
  cat <<USAGE
Usage: install.sh [--prefix DIR] [--from SOURCE] [--replace] [--uninstall]

Installs wt, or upgrades it. Needs git, and either Deno $DENO_VERSION or later, or npm.

  --prefix DIR   install into DIR/bin and DIR/share/wt (default: ~/.local)
  --from SOURCE  a git URL, a .tar.gz archive or a folder (default: the folder of this script)
  --replace      take the place of another program at DIR/bin/wt, such as Worktrunk; --uninstall puts it back
  --uninstall    remove wt from the prefix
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

parse_arguments() {
  prefix=${HOME:+$HOME/.local} from='' replace='' action=install_wt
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

# Sets $source to a folder that holds the program.
get_source() {
  source=$work/source
  if [ -z "$from" ]; then
    source=$(dirname -- "$0")
  elif [ -f "$from/cli.ts" ]; then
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
    fail "${from:-$source} does not hold wt's source." "Run install.sh from a checkout, or give it --from SOURCE."
  fi
}

copy_program() {
  for name in $PROGRAM_FILES; do
    if [ -e "$source/$name" ]; then cp -R -- "$source/$name" "$release/"; fi
  done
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

# write_entry_point MODULE
write_entry_point() {
  printf 'import "./%s";\n' environment.js "$1" >"$release/start.js"
  cat >"$release/environment.js" <<'ENTRY'
// Only a variable stops Deno from looking for updates. The launcher sets it, and hooks should not inherit it.
if (Deno.env.get("DENO_NO_UPDATE_CHECK") === "wt") Deno.env.delete("DENO_NO_UPDATE_CHECK");
ENTRY
}

# Deno installs all that a lock file names.
lock_without_test_packages() {
  # shellcheck disable=SC2016
  (cd "$release" && ./deno eval --no-config '
    const lock = await new Response(Deno.stdin.readable).json();
    const imports = [...Deno.readDirSync("lib/deps")].map(({ name }) => Deno.readTextFileSync(`lib/deps/${name}`)).join();
    const specifiers = Object.entries(lock.specifiers).filter(([name]) => imports.includes(name));
    const npm = {};
    const keep = (name) => Object.keys(lock.npm).filter((id) => !npm[id] && `${id}@`.startsWith(`${name}@`))
      .forEach((id) => (npm[id] = lock.npm[id]).dependencies?.forEach(keep));
    for (const [name] of specifiers) keep(name.slice("npm:".length));
    console.log(JSON.stringify({ ...lock, specifiers: Object.fromEntries(specifiers), npm }));')
}

# With its packages beside it, wt needs no network and no particular HOME. This also fills Deno's compile cache.
get_packages() {
  # The empty workspace stops Deno from reading a deno.json above the prefix.
  echo '{ "nodeModulesDir": "manual", "lock": false, "workspace": [] }' >"$release/deno.json"
  # Deno passes over a failure behind a dynamic import, so each package's module is an entry point too.
  set -- --entrypoint cli.ts
  for module in "$release"/lib/deps/*.ts; do
    if [ -f "$module" ]; then set -- "$@" "lib/deps/${module##*/}"; fi
  done
  # The lock file pins what the packages depend on. Only this step reads it, so that no start has to.
  if [ -f "$source/deno.lock" ]; then
    lock_without_test_packages <"$source/deno.lock" >"$work/deno.lock" || fail "could not read deno.lock." "Get wt's source again."
    set -- --lock="$work/deno.lock" "$@"
  fi
  (cd "$release" && ./deno install --quiet --config deno.json --node-modules-dir=auto "$@") ||
    fail "could not load wt's code and npm packages." "See the cause above. For a mirror, set NPM_CONFIG_REGISTRY."
}

# The bundler joins the modules that are always loaded together. So that the everyday ones are, each dynamic import is led
# through a stub that loads them too.
gather_everyday_modules() (
  cd "$release"
  [ -f lib/main/everyday.ts ] || exit 0
  grep -rl --include='*.ts' 'import("\.' lib | while read -r module; do
    sed 's|import("\(\.[^"]*\)\.ts")|import("\1.stub.ts")|g' "$module" >"$work/module"
    cat "$work/module" >"$module"
  done
  find lib -name '*.ts' >"$work/modules"
  while read -r module; do
    up='' rest=$module
    while [ "$rest" != "${rest#*/}" ]; do up=../$up rest=${rest#*/}; done
    printf 'import "%slib/main/everyday.ts";\nexport * from "./%s";\n' "$up" "$rest" >"${module%.ts}.stub.ts"
  done <"$work/modules"
  printf 'import "./lib/main/everyday.ts";\n' >>cli.ts
)

# Deno reads every module that a program could import before it runs any. A few chunks that name each other only at run
# time spare it that, about half an empty start. They lie two folders deep, like the module that looks for cli.ts.
# A package that mentions `require` stays out: the bundler would have every command load node:module for it.
# It is not minified: the minifier drops a `using` whose name is used once, and with it the release of a lock.
bundle_program() {
  chunks=$release/lib/bundle
  if ! (cd "$release" && NO_COLOR=1 ./deno bundle --quiet --config deno.json --code-splitting --outdir "$chunks" \
    --external='npm:minijinja-js*' --external='npm:dax*' --external='npm:fzf*' --external='npm:ignore*' \
    --external='npm:highlight.js*' --external='npm:markdown-it*' cli.ts) >"$work/bundle.log" 2>&1; then
    say "Could not bundle wt, so it will start a little more slowly: $(sed -n 1p "$work/bundle.log")"
    return
  fi
  for chunk in "$chunks"/*.js; do
    sed 's|import(\("\./[A-Za-z0-9_.-]*\.js"\))|import(String(\1))|g' "$chunk" >"$work/chunk"
    cat "$work/chunk" >"$chunk"
  done
  rm "$release/cli.ts"
  echo 'import "./lib/bundle/cli.js";' >"$release/cli.ts"
  write_entry_point lib/bundle/cli.js
}

# Every new shell asks for its script, which depends on nothing but the release.
render_init_scripts() {
  mkdir "$release/init"
  for shell in bash zsh fish; do
    (cd "$work" && "$new_launcher" config shell init "$shell" --cmd wt) >"$work/init" && mv "$work/init" "$release/init/$shell"
  done
}

# It starts no process on the usual path, and its own variables begin with wt_ so that none of the user's is changed.
print_launcher() {
  printf '%s\n' '#!/bin/sh' "$LAUNCHER_MARK" "wt_release=$(quote "$release")"
  cat <<'LAUNCHER'

# Through a link such as git-wt, the shell function gets that name.
if [ "${0##*/}" = wt ]; then unset WT_CALLED_AS; else export WT_CALLED_AS="${0##*/}"; fi

# Worktrunk's shell files ask for completions with COMPLETE, which Deno would answer with its own.
case ${COMPLETE:-} in
  '' | 0) ;;
  *) export WT_COMPLETE="$COMPLETE" && unset COMPLETE ;;
esac

case "${0##*/}:$#:$*" in
  wt:4:"config shell init bash" | wt:4:"config shell init zsh" | wt:4:"config shell init fish")
    cat "$wt_release/init/$4" 2>/dev/null && exit
    ;;
esac

# Deno cannot start in a deleted directory.
if ! [ "${PWD:-}" -ef . ]; then
  case ${PWD:-} in
    /*) wt_gone=$PWD ;;
    # dash has emptied PWD, but Linux remembers the value that it was given.
    *) wt_gone=$(tr '\0' '\n' 2>/dev/null <"/proc/$$/environ" | sed -n 's|^PWD=/|/|p') ;;
  esac
  wt_nearest=$wt_gone
  until cd -P "${wt_nearest:-/}" 2>/dev/null || [ -z "$wt_nearest" ]; do wt_nearest=${wt_nearest%/*}; done
  [ "$wt_nearest" = "$wt_gone" ] || export WORKTRUNK_DELETED_CWD="$wt_gone"
fi

export DENO_NO_UPDATE_CHECK="${DENO_NO_UPDATE_CHECK-wt}"
# The V8 flags keep the heap small, and hold templates, which a cloned repository can supply, to 64 MB.
exec "$wt_release/deno" run -A --quiet --v8-flags=--optimize-for-size,--wasm-max-mem-pages=1024 \
  --config "$wt_release/deno.json" "$wt_release/start.js" "$@"
LAUNCHER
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
  render_init_scripts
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
  found=$(command -v wt || true)
  mention_compat
  if [ -z "$found" ] || ! cmp -s "$found" "$launcher"; then
    case :$PATH: in
      *:"$bin":* | *:"$bin/":*) say "Another wt, $found, comes first on PATH. Remove it, or put $bin before it:" ;;
      # The line that loads the function does nothing unless wt is on PATH by then.
      *) say "$bin is not on PATH. Add this to your shell's start-up file, above any line about wt:" ;;
    esac
    suggest_path_line
  fi
  # The command shows what it would change, and asks.
  if [ -t 0 ] && [ -t 2 ] && PATH=$bin:$PATH "$launcher" config shell install; then return; fi
  say "To let wt change your shell's directory, run: wt config shell install"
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
  get_source
  if ! { mkdir -p "$bin" "$share" && [ -w "$bin" ] && release=$(mktemp -d "$share/release.XXXXXX"); }; then
    fail "cannot write to $prefix." "Choose another place with --prefix DIR."
  fi
  unfinished=$release
  chmod 755 "$release"
  copy_program
  write_entry_point cli.ts
  get_deno
  get_packages
  gather_everyday_modules
  bundle_program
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
