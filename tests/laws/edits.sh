# shellcheck shell=sh disable=SC2059
# What the script of a world is made of. Paths start with ./ and contents are printf formats.
# An edit that does not suit the state it meets does nothing.
export GIT_LITERAL_PATHSPECS=1

# Frees a path, and makes the folders above it.
vacate() {
  above=${1%/*}
  while [ "$above" != . ]; do
    if [ -L "$above" ] || [ -f "$above" ]; then rm "$above"; fi
    above=${above%/*}
  done
  if [ -L "$1" ] || [ -e "$1" ]; then rm -rf "$1"; fi
  [ -d "${1%/*}" ] || mkdir -p "${1%/*}"
}
is_plain() { [ -f "$1" ] && ! [ -L "$1" ]; }

put() { vacate "$1" && printf "$2" >"$1"; }
append() { if is_plain "$1"; then printf "$2" >>"$1"; else put "$@"; fi; }
put_private() { put "$@" && chmod 600 "$1"; }
put_executable() { put "$@" && chmod 755 "$1"; }
put_link() { vacate "$1" && ln -s -- "$(printf "$2")" "$1"; }
put_large() { vacate "$1" && yes "$(printf "$2")" | head -c 60000 >"$1"; }
make_private() { ! is_plain "$1" || chmod 600 "$1"; }
delete() { vacate "$1"; }
stage() { append "$@" && git add --force --sparse "$1"; }
stage_then_edit() { stage "$1" "staged $2" && printf "$2" >>"$1"; }
stage_then_delete() { stage "$@" && rm "$1"; }
intend_to_add() { put "$@" && git add --force --sparse -N "$1"; }
untrack() { git rm -rqf --cached --sparse --ignore-unmatch "$1"; }
edit_skipped() { ! is_plain "$1" || ! git update-index --skip-worktree "$1" || append "$@"; }
edit_assumed() { ! is_plain "$1" || ! git update-index --assume-unchanged "$1" || append "$@"; }
# The clean filter drops such a line, so git calls the file unchanged.
add_filtered_line() { ! is_plain "$1" || { printf "output $2" >>"$1" && git add --sparse "$1"; }; }
stash() { stage "$@" && git stash -q; }
commit() { stage "$@" && git commit -qm "Own work"; }
commit_aside() { git checkout -qB aside && commit "$@" && git checkout -q --detach HEAD~; }
clone_library() { git clone -q ../library "$1"; }
start_repository() { git init -q "$1" && (cd "$1" && commit ./library.txt "$2"); }
restrict() { [ -L "$1" ] || ! [ -e "$1" ] || chmod "$2" "$1"; }
