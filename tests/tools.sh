# shellcheck shell=sh
# Gets the programs that the tests use. Source it from the project's root: it puts .tools/bin on PATH and defines
# get_deno and get_test_tools. What is already installed is left alone.

DENO_PACKAGE=deno@2.9.6
NUSHELL_VERSION=0.111
POWERSHELL_VERSION=7.6.10
GH_VERSION=2.102
GLAB_VERSION=1.91
ACTIONLINT_VERSION=1.7
# Reftable needs git 2.45, which Debian 12 lacks.
NEW_GIT_PACKAGE='git>=2.45'
GITEA_PACKAGES='gitea=1.25 tea=0.12'
AGENT_PACKAGES='@anthropic-ai/claude-code@2.1.358 @openai/codex@0.177.3 @google/gemini-cli@0.72.0 opencode-ai@1.19.5'
# pi needs Bun, or a newer Node than Debian 12 has.
AGENT_PACKAGES="$AGENT_PACKAGES @earendil-works/pi-coding-agent@1.10.0 bun@1.5.0"
# program or path:Debian package
DEBIAN_TOOLS='git:git zsh:zsh fish:fish elvish:elvish xonsh:xonsh tmux:tmux shellcheck:shellcheck ps:procps ssh-keygen:openssh-client'
DEBIAN_TOOLS="$DEBIAN_TOOLS chromium:chromium mawk:mawk original-awk:original-awk lsof:lsof"
# For tests/platforms/casefold.c.
DEBIAN_TOOLS="$DEBIAN_TOOLS cc:gcc /usr/include/stdio.h:libc6-dev fusermount3:fuse3"
DEBIAN_TOOLS="$DEBIAN_TOOLS /usr/include/fuse3:libfuse3-dev /usr/include/utf8proc.h:libutf8proc-dev"

TOOLS=$PWD/.tools
mkdir -p "$TOOLS/bin"
export PATH="$TOOLS/bin:$PATH" DENO_NO_UPDATE_CHECK=1

have() { command -v "$1" >/dev/null 2>&1; }

# Runs an installer, and shows its output only if it fails.
quietly() {
  said=$("$@" 2>&1 </dev/null) || {
    printf '%s\n' "$said" >&2
    return 1
  }
}

# link_from_npm PACKAGE SCOPE PROGRAM. Links the real binary, because the package's own command is a slow Node shim.
link_from_npm() {
  have npm || return 1
  echo "Getting $1" >&2
  quietly npm install --prefix "$TOOLS/$3" --ignore-scripts --no-audit --no-fund "$1" || return 1
  for binary in "$TOOLS/$3/node_modules/$2"/*/"$3" "$TOOLS/$3/node_modules/$2"/*/bin/"$3"; do
    if [ -f "$binary" ] && chmod +x "$binary" && "$binary" --version >/dev/null 2>&1; then
      ln -sf "$binary" "$TOOLS/bin/$3"
      hash -r
      return
    fi
  done
  return 1
}

# Formatting and lint rules change between releases, so only the pinned one will do where it can be had.
get_deno() {
  case $(deno --version 2>/dev/null) in
    "deno ${DENO_PACKAGE#*@} "*)
      [ -x "$TOOLS/bin/deno" ] || ln -sf "$(deno eval --no-config 'console.log(Deno.execPath())')" "$TOOLS/bin/deno"
      ;;
    *)
      link_from_npm "$DENO_PACKAGE" @deno deno || have deno || {
        echo "error: Deno is missing and npm could not supply it. Install Deno ${DENO_PACKAGE#*@} or npm." >&2
        return 1
      }
      ;;
  esac
}

# from_debian 'PROGRAM:PACKAGE …'
from_debian() {
  have apt-get && [ "$(id -u)" = 0 ] || return 0
  wanted=$1
  set --
  for tool in $wanted; do
    have "${tool%:*}" || [ -e "${tool%:*}" ] || set -- "$@" "${tool#*:}"
  done
  [ $# -gt 0 ] || return 0
  echo "Getting $*" >&2
  # One stale source makes the update fail although the others are usable.
  quietly apt-get update || true
  quietly env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "$@"
}

get_debian_tools() {
  from_debian "$DEBIAN_TOOLS"
}

get_nushell() {
  ! have nu && have micromamba || return 0
  echo "Getting nushell $NUSHELL_VERSION" >&2
  quietly micromamba create -y -p "$TOOLS/nushell" -c conda-forge "nushell=$NUSHELL_VERSION" || return 1
  ln -sf "$TOOLS/nushell/bin/nu" "$TOOLS/bin/nu"
}

# wrap_powershell PROGRAM DOTNET_ROOT. Tests clear the environment, so a wrapper has to bring these settings.
wrap_powershell() {
  cat >"$TOOLS/bin/pwsh" <<WRAPPER
#!/bin/sh
export DOTNET_ROOT='$2' POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off
exec '$1' "\$@"
WRAPPER
  chmod +x "$TOOLS/bin/pwsh"
}

powershell_from_nuget() {
  if [ ! -x "$TOOLS/pwsh/pwsh" ]; then
    echo "Getting PowerShell $POWERSHELL_VERSION" >&2
    quietly dotnet tool install PowerShell --version "$POWERSHELL_VERSION" --tool-path "$TOOLS/pwsh" || return 1
  fi
  runtime=$(dotnet --list-runtimes | sed -n 's|^Microsoft.NETCore.App .*\[\(.*\)/shared/.*|\1|p' | tail -n 1)
  wrap_powershell "$TOOLS/pwsh/pwsh" "$runtime"
}

# This build holds its own .NET, and trails NuGet's by a few patch releases.
powershell_from_conda_forge() {
  echo "Getting PowerShell ${POWERSHELL_VERSION%.*}" >&2
  quietly micromamba create -y -p "$TOOLS/conda" -c conda-forge "powershell=${POWERSHELL_VERSION%.*}" || return 1
  wrap_powershell "$TOOLS/conda/powershell/pwsh" ''
}

get_powershell() {
  if have pwsh; then
    return 0
  elif have dotnet; then
    powershell_from_nuget
  elif have micromamba; then
    powershell_from_conda_forge
  fi
}

# It stays off PATH, so that the other tests run on the system's git.
get_new_git() {
  [ -z "${WT_TEST_NEW_GIT:-}" ] && [ ! -x "$TOOLS/git/bin/git" ] && have micromamba || return 0
  echo "Getting $NEW_GIT_PACKAGE" >&2
  quietly micromamba create -y -p "$TOOLS/git" -c conda-forge "$NEW_GIT_PACKAGE"
}

name_new_git() {
  [ ! -x "$TOOLS/git/bin/git" ] || export WT_TEST_NEW_GIT="${WT_TEST_NEW_GIT:-$TOOLS/git/bin}"
}

# from_conda_forge PROGRAM VERSION. It gets a folder of its own name.
from_conda_forge() {
  [ ! -x "$TOOLS/$1/bin/$1" ] && have micromamba || return 0
  echo "Getting $1 $2" >&2
  quietly micromamba create -y -p "$TOOLS/$1" -c conda-forge "$1=$2"
}

# It stays off PATH, so that only a test which has pointed it at its own GitHub can start it.
get_gh() {
  from_conda_forge gh "$GH_VERSION"
}

# It stays off PATH, so that only a test which has pointed it at its own GitLab can start it.
get_glab() {
  from_conda_forge glab "$GLAB_VERSION"
}

get_actionlint() {
  from_conda_forge actionlint "$ACTIONLINT_VERSION"
}

# Off PATH, like the agents below: only a test that has started its own server finds them.
get_gitea() {
  [ ! -x "$TOOLS/gitea/bin/tea" ] && have micromamba || return 0
  echo "Getting $GITEA_PACKAGES" >&2
  # shellcheck disable=SC2086
  quietly micromamba create -y -p "$TOOLS/gitea" -c conda-forge $GITEA_PACKAGES
}

# link_agent PROGRAM FILE…. Takes the first that runs: a package's own command is a stub until its install script has run.
link_agent() {
  program=$1
  shift
  for binary; do
    if [ -f "$binary" ] && env -i PATH="$PATH" HOME="$TOOLS/agents/home" "$binary" --version >/dev/null 2>&1; then
      ln -sf "$binary" "$TOOLS/agents/bin/$program"
      return
    fi
  done
  echo "$program was downloaded, but does not run" >&2
  return 1
}

# Coding agents stay off PATH, so that only a test which has pointed one at its own model service can start it.
get_agents() {
  [ "$(cat "$TOOLS/agents/packages" 2>/dev/null)" != "$AGENT_PACKAGES" ] && have npm || return 0
  echo "Getting $AGENT_PACKAGES" >&2
  # shellcheck disable=SC2086
  quietly npm install --prefix "$TOOLS/agents" --ignore-scripts --no-audit --no-fund $AGENT_PACKAGES || return 1
  mkdir -p "$TOOLS/agents/bin" "$TOOLS/agents/home"
  modules=$TOOLS/agents/node_modules
  # Bun swallows the first `--`.
  printf '#!/bin/sh\nexec "%s" "%s" -- "$@"\n' "$TOOLS/agents/bin/bun" "$modules/.bin/pi" >"$TOOLS/agents/pi.sh"
  chmod +x "$TOOLS/agents/pi.sh"
  link_agent claude "$modules"/@anthropic-ai/claude-code-*/claude &&
    link_agent codex "$modules/.bin/codex" &&
    link_agent gemini "$modules/.bin/gemini" &&
    link_agent opencode "$modules"/opencode-*/bin/opencode &&
    link_agent bun "$modules"/@oven/*/bin/bun &&
    link_agent pi "$TOOLS/agents/pi.sh" &&
    echo "$AGENT_PACKAGES" >"$TOOLS/agents/packages"
}

# Tests that need a missing program are skipped. In CI that would hide a broken set-up, so there it is a failure.
get_in_turn() {
  for step; do
    "get_$step" && continue
    if [ "${CI:-}" = true ]; then
      echo "error: could not install $step. The installer's output above gives the cause." >&2
      return 1
    fi
    echo "warning: could not install $step, so the tests that need it are skipped." >&2
  done
}

# Side by side, one job for each package manager, since each holds a lock of its own.
get_test_tools() {
  get_in_turn agents &
  from_npm=$!
  get_in_turn nushell powershell new_git gitea gh glab actionlint &
  from_conda=$!
  outcome=0
  get_in_turn debian_tools || outcome=1
  wait "$from_conda" || outcome=1
  wait "$from_npm" || outcome=1
  name_new_git
  return "$outcome"
}
