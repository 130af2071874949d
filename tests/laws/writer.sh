# shellcheck shell=sh
# Someone who works on while wt runs: work <deed> <worktree> <path> <line>.
# What succeeded goes to $LAW/written and $LAW/committed, and what it replaced itself to $LAW/replaced.
for variable in $(env | sed -n 's/^\(GIT_[A-Z0-9_]*\)=.*/\1/p'); do unset "$variable"; done
export GIT_CONFIG_NOSYSTEM=1 GIT_LITERAL_PATHSPECS=1

own_git() { "$LAW_GIT" -c core.hooksPath=/dev/null -c core.abbrev=40 "$@"; }
staged_blobs() { own_git ls-files --stage | cut -d' ' -f2 | sort; }

work() {
  deed=$1 path=./$3 line=$4
  cd "$2" && [ -e .git ] || return
  if [ -L "$path" ] || [ -d "$path" ] || ! mkdir -p "${path%/*}"; then path=./late.txt; fi
  if [ "$deed" = overwrite ]; then
    cat "$path" >"$LAW/old"
    echo "$line" >"$path" || return
    cat "$LAW/old" >>"$LAW/replaced"
  else
    # A last line without an end would run into the new one.
    printf '\n%s\n' "$line" >>"$path" || return
  fi
  echo "$line" >>"$LAW/written"

  case $deed in stage | commit) ;; *) return ;; esac
  staged_blobs >"$LAW/staged"
  own_git add --force --sparse "$path" || return
  staged_blobs | comm -23 "$LAW/staged" - | own_git cat-file --batch >>"$LAW/replaced"
  [ "$deed" = stage ] || own_git commit -m "Late work" >"$LAW/committed"
}
