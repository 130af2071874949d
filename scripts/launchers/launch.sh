# shellcheck shell=sh disable=SC2154,SC3013
# Starts the build in $wt_release with the Deno at $wt_deno. Every launcher ends in this.
# It starts no process on the usual path, and its own variables begin with wt_ so that none of the user's is changed.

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

# Called by its path, wt has to find its launcher, to have new terminals find it too.
case " $* " in
  *" config shell install "*) PATH=$PATH:$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd) ;;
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
# lib/system/deno_flags.ts explains the V8 flags.
exec "$wt_deno" run --allow-all --quiet \
  --v8-flags=--no-lazy,--min-semi-space-size=8,--max-semi-space-size=8,--heap-growing-percent=20 \
  --config "$wt_release/deno.json" "$wt_release/start.js" "$@"
