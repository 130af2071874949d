#!/bin/sh
# A point at which wt waits. Linked as `git`, as git's hooks, and as wt's hooks and message command under `wt-<name>`.
# It logs each arrival to $LAW/points, and at the one that $LAW/plan names it disturbs the run.
# Only builtins run on the way to git, since wt comes here dozens of times.
role=${0##*/}
point=$role
if [ "$role" = git ]; then
  skip=
  for word; do
    [ "$point" != git:worktree ] || { point=$point-$word && break; }
    case $skip$word in
      -c | -C | --git-dir | --work-tree) skip=- ;;
      -*) skip= ;;
      worktree) point=git:worktree ;;
      *) point=git:$word && break ;;
    esac
  done
fi

proceed() {
  case $role in
    git) exec "$LAW_GIT" "$@" ;;
    wt-message) cat >/dev/null && echo "Generated message" ;;
  esac
  exit 0
}

echo "$point $$" >>"$LAW/points"
planned_point='' planned_arrival='' action=''
# shellcheck disable=SC1091
. "$LAW/plan"
[ "$point" = "$planned_point" ] || proceed "$@"

# Several calls may arrive at once, and the log gives them an order.
arrival=0
while read -r name pid; do
  [ "$name" != "$point" ] || arrival=$((arrival + 1))
  [ "$name $pid" != "$point $$" ] || break
done <"$LAW/points"
[ "$arrival" = "$planned_arrival" ] || proceed "$@"

echo "$role $*" >"$LAW/struck"
read -r wt <"$LAW/pid"
case $action in
  write) sh "$LAW/writer" </dev/null >"$LAW/writer.log" 2>&1 ;;
  kill-before) kill -KILL "$wt"; exit 1 ;;
  kill-after) (proceed "$@"); status=$?; kill -KILL "$wt"; exit "$status" ;;
  interrupt) kill -INT "-$wt" ;;
  fail) echo "fatal: write error: No space left on device" >&2; exit 128 ;;
  # The real git runs, and gets as far as it can without writing a byte to a file.
  fill-disk) trap '' XFSZ; ulimit -f 0 ;;
esac
proceed "$@"
